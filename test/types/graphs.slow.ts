import { Json, MsgPack, t } from "../../src/index.js";
import { chain, expectChain, expectGrid, grid, Link, Tile } from "../support/graphs.js";
import { failure } from "../support/paths.js";

const preserve = { references: "preserve" } as const;

for (const [name, format] of Object.entries<any>({ Json, MsgPack })) {
  const roundTrip = (value, type) => format.deserialize(format.serialize(value, type, preserve), type, preserve);

  describe(`large graphs (${name})`, () => {
    it("a grid of 300 × 300, typed", () => expectGrid(roundTrip(grid(300), t.array(Tile)), 300));
    it("a grid of 300 × 300, untyped", () =>
      expectGrid(
        roundTrip(
          grid(300, () => ({ near: [] })),
          t.any,
        ),
        300,
      ));
    it("a chain of 100,000, typed", () => expectChain(roundTrip(chain(1e5), Link), 1e5));
    it("a chain of 100,000, untyped", () => expectChain(roundTrip(chain(1e5), t.any), 1e5));
    it("a chain without references, under a raised limit, is an error", () => {
      failure(() => format.serialize(chain(1e5), Link, { limits: { maxDepth: 1e6 } }), "limit");
    });
  });
}
