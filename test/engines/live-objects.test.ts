import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Axis } from "@babylonjs/core/Maths/math.axis.js";
import * as B from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Scene } from "@babylonjs/core/scene.js";
import { expect } from "chai";
import * as THREE from "three";
import { registerBabylon } from "../../src/engines/babylon.js";
import { registerCocos } from "../../src/engines/cocos.js";
import { registerThree } from "../../src/engines/three.js";
import { cloneInto, defineContract, Guid, Json, MsgPack, SerializationContext, t, Vector3 } from "../../src/index.js";
import { DeltaCodec } from "../../src/net/index.js";
import { make } from "../support/paths.js";
import * as cc from "./cocos-stand-ins.js";

const context = new SerializationContext();
registerBabylon({ ...B, Axis }, context);
registerThree(THREE, context);
registerCocos(cc, context);
const scene = new Scene(new NullEngine());

const reading = (format, options) => (target, source, type) =>
  format.deserializeInto(format.serialize(source, type, { context, ...options }), target, type, {
    context,
    ...options,
  });
const WAYS = {
  JSON: reading(Json, {}),
  MessagePack: reading(MsgPack, {}),
  "compact closures": reading(MsgPack, { layout: "compact", codegen: false }),
  cloneInto: (target, source, type) => cloneInto(target, source, type, { context }),
  "a delta": (target, source, type) => {
    const delta = new DeltaCodec(type, { context });
    return delta.apply(target, delta.diff(target, source));
  },
};

for (const [way, load] of Object.entries<any>(WAYS)) {
  describe(`live objects, by ${way}`, () => {
    it("Babylon.js computes the same world matrix", () => {
      const Pose = t.object({ position: B.Vector3, rotationQuaternion: t.nullable(B.Quaternion), rotation: B.Vector3 });
      for (const Node of [Mesh, TransformNode] as any[]) {
        for (const turn of [
          { rotationQuaternion: B.Quaternion.FromEulerAngles(1, 2, 0) },
          { rotation: new B.Vector3(1, 0, 1) },
        ]) {
          const source = Object.assign(new Node("a", scene), { position: new B.Vector3(1, 2, 3) }, turn);
          const node = new Node("b", scene);
          const { position } = node;
          node.computeWorldMatrix();
          expect(load({ node }, { node: source }, t.object({ node: Pose })).node).to.equal(node);
          expect(node.computeWorldMatrix().asArray()).to.eql(source.computeWorldMatrix(true).asArray());
          expect(node.position).to.equal(position);
        }
      }
    });

    it("three.js computes the same matrix", () => {
      class Unit extends THREE.Object3D {}
      const members = { position: THREE.Vector3, rotation: THREE.Euler, scale: THREE.Vector3 };
      defineContract(Unit, { members });
      const source = new Unit();
      source.position.set(1, 2, 3);
      source.rotation.set(1, 0.5, 2, "ZYX");
      source.updateMatrix();
      const fresh = MsgPack.deserialize(MsgPack.serialize(source, Unit, { context }), Unit, { context });
      for (const unit of [load(new Unit(), source, Unit), load(new THREE.Mesh(), source, t.object(members)), fresh]) {
        unit.updateMatrix();
        expect(unit.matrix.elements).to.eql(source.matrix.elements);
      }
    });

    it("Cocos' setters, which ignore an equal value, see the change", () => {
      const source = make(cc.Node, {
        position: new cc.Vec3(1, 2, 3),
        color: new cc.Color(9, 8, 7, 255),
        contentSize: new cc.Size(4, 5),
      });
      const node = load(new cc.Node(), source, t.object({ position: cc.Vec3, color: cc.Color, contentSize: cc.Size }));
      expect(node.shown).to.eql({ position: [1, 2, 3], color: [9, 8, 7, 255], contentSize: [4, 5] });
    });

    it("a setter that empties its list first still gets the items", () => {
      class Party {
        #names = ["old"];
        get names() {
          return this.#names;
        }
        set names(names) {
          this.#names.length = 0;
          this.#names.push(...names);
        }
      }
      defineContract(Party, { members: { names: t.array(t.string) } });
      expect(load(new Party(), make(Party, { names: ["a", "b"] }), Party).names).to.eql(["a", "b"]);
    });

    it("shared defaults and engine constants stay as they are", () => {
      const ZERO = new Vector3();
      class Body {
        at = ZERO;
        speed = ZERO;
      }
      const source = make(Body, { at: new Vector3(1), speed: new Vector3(2) });
      expect(load(new Body(), source, Body)).to.eql(source);
      expect(ZERO).to.eql(new Vector3());
      expect(load({ up: Axis.Y }, { up: new B.Vector3(5) }, t.object({ up: B.Vector3 })).up.x).to.equal(5);
      expect(Axis.Y.asArray()).to.eql([0, 1, 0]);
      const points = [new Vector3(1), new Vector3(2), new Vector3(3)];
      expect(load(Array(3).fill(new Vector3()), points, t.array(Vector3))).to.eql(points);
    });

    it("elements are matched by their id", () => {
      for (const [id, ids] of [
        [t.int8, [1, 2]],
        [Guid, [Guid.empty, Guid.newGuid()]],
      ] as any) {
        const live = [
          { hp: 1, id: ids[0], burning: 9 },
          { hp: 1, id: ids[1] },
        ];
        const [, second] = live;
        load(
          live,
          [{ hp: 5, id: ids[1] }],
          t.array(t.object({ hp: t.int8, id, burning: t.optional(t.int8) }), { id: "id" }),
        );
        expect(live[0]).to.equal(second);
        expect(live).to.eql([{ hp: 5, id: ids[1] }]);
      }
    });

    it("typed arrays are filled", () => {
      const held = { x: new Float32Array(2), bytes: new Uint8Array(1) };
      const source = { x: Float32Array.of(1, 2), bytes: Uint8Array.of(3) };
      load({ ...held }, source, t.object({ x: Float32Array, bytes: t.bytes }));
      expect(held).to.eql(source);
    });
  });
}

describe("reading in place", () => {
  it("fills what a getter alone gives", () => {
    class Body {
      #at = new Vector3();
      get at() {
        return this.#at;
      }
    }
    defineContract(Body, { members: { at: Vector3 } });
    expect(Json.deserializeInto('{"at":{"y":2}}', new Body(), Body).at).to.eql(new Vector3(0, 2));
  });

  it("leaves nothing of the target in a copy", () => {
    class Open {
      a = 1;
    }
    expect(cloneInto<any>({ a: { old: 1 }, b: 2 }, { a: {} })).to.eql({ a: {} });
    expect(cloneInto(make(Open, { late: 1 }), new Open())).to.eql(new Open());
    expect(cloneInto({ shield: 5 }, {}, t.object({ shield: t.optional(t.int8) }))).to.eql({});
  });
});
