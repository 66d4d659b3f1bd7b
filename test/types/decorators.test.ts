import { expect } from "chai";
import { Json, MsgPack } from "../../src/index.js";
import { runCommonJs, transpile, typeErrors } from "../support/compile.js";
import { failure } from "../support/paths.js";

const CLASSES = `
  import { dataContract, dataMember, ignoreDataMember, t } from "twinpack";
  class Base { @dataMember a = 1; @dataMember(t.int32) static s = 1; unmarked = 0 }
  @dataContract("Decorated")
  export class Decorated extends Base {
    @dataMember() b = "x";
    @dataMember(t.int32) get c() { return 3 }
    @dataMember(t.optional(t.string), { name: "D" }) d?: string;
  }
  export class Open { kept = 1; @ignoreDataMember dropped = 2 }`;

describe("decorators", () => {
  for (const experimentalDecorators of [false, true]) {
    const kind = experimentalDecorators ? "legacy" : "standard";
    for (const useDefineForClassFields of [false, true]) {
      it(`work as ${kind} decorators with useDefineForClassFields ${useDefineForClassFields}`, () => {
        const { Decorated, Open } = runCommonJs(
          transpile(CLASSES, { experimentalDecorators, useDefineForClassFields }),
        );
        const value = Object.assign(new Decorated(), { d: "y" });
        expect(Json.serialize(value)).to.equal('{"_type":"Decorated","a":1,"b":"x","c":3,"D":"y"}');
        expect(MsgPack.deserialize(MsgPack.serialize(value)))
          .to.be.instanceOf(Decorated)
          .and.eql(value);
        expect(Json.serialize(new Open(), Open)).to.equal('{"kept":1}');
      });
    }

    it(`infer results and refuse misfit members as ${kind} decorators`, () => {
      expect(typeErrors(["test/types/inference.types.ts"], { experimentalDecorators })).to.eql([]);
    });
  }

  it("serve two modules whose classes refer to each other", () => {
    const source = (name, other, type) =>
      transpile(`import { dataMember, t } from "twinpack"; import { ${other} } from "other";
        export class ${name} { @dataMember(${type}) other = null }`);
    const pending = {};
    const { Quest } = runCommonJs(source("Quest", "Npc", "t.nullable(t.lazy(() => Npc))"), { other: pending });
    Object.assign(pending, runCommonJs(source("Npc", "Quest", "t.nullable(Quest)"), { other: { Quest } }));
    expect(Json.deserialize<any>('{"other":{"other":{}}}', Quest).other.other).to.be.instanceOf(Quest);
    expect(failure(() => runCommonJs(source("Eager", "Npc", "Npc"), { other: {} }), "unsupported").message).to.include(
      "t.lazy",
    );
  });
});
