import { expect } from "chai";
import { buildSync } from "esbuild";
import { spawnSync } from "node:child_process";
import { Json, t } from "../../src/index.js";
import { useFolder } from "../support/folders.js";
import { failure } from "../support/paths.js";

describe("hostile input", () => {
  const path = useFolder();

  for (const speed of ["generated code", "closures", "the core alone"]) {
    it(`ends well under a cap on memory and time (${speed})`, () => {
      const attacks = "test/hostile/attacks.js";
      const file = speed === "the core alone" ? path("bundle.js") : attacks;
      if (file !== attacks) buildSync({ entryPoints: [attacks], bundle: true, outfile: file });
      // The cap is not a measure of speed: work that multiplies with depth would take many times as long.
      const { stdout, stderr, status } = spawnSync(
        process.execPath,
        ["--max-old-space-size=128", file, String(speed !== "closures")],
        { encoding: "utf8", timeout: 50000 },
      );
      expect(status, stderr).to.equal(0);
      const endings = Object.entries<string>(JSON.parse(stdout));
      const expected = (name) =>
        /claim/.test(name)
          ? "truncated"
          : /deep|long (quoted )?integer|long host/.test(name)
            ? "limit"
            : ({
                "long int64": "out-of-range",
                "long exponent": "out-of-range",
                "long bad number": "syntax",
                "long date": "type-mismatch",
              }[name] ?? "ok");
      expect(endings)
        .to.have.length(37)
        .and.eql(endings.map(([name]) => [name, expected(name)]));
    });
  }

  it("is shortened and escaped in messages", () => {
    const nasty = `\u001b[2J\n\u202e${"x".repeat(1e4)}`;
    const { message } = failure(
      () => Json.deserialize(JSON.stringify({ [nasty]: nasty }), t.record(t.int32)),
      "type-mismatch",
    );
    expect(message).to.match(/^[ -~…]{1,220}$/);
  });
});
