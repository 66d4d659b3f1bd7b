import { expect } from "chai";
import { spawnSync } from "node:child_process";
import { Json, t } from "../../src/index.js";
import { failure } from "../support/paths.js";

describe("hostile input", () => {
  for (const codegen of [true, false]) {
    it(`ends well under a cap on memory and time (codegen ${codegen})`, () => {
      // The cap is not a measure of speed: work that multiplies with depth would take many times as long.
      const { stdout, stderr, status } = spawnSync(
        process.execPath,
        ["--max-old-space-size=128", "test/hostile/attacks.js", String(codegen)],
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
