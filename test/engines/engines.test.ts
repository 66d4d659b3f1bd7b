import { BoundingBox } from "@babylonjs/core/Culling/boundingBox.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import * as BabylonMath from "@babylonjs/core/Maths/math.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import { expect } from "chai";
import * as THREE from "three";
import { registerBabylon } from "../../src/engines/babylon.js";
import { registerCocos } from "../../src/engines/cocos.js";
import { registerThree } from "../../src/engines/three.js";
import {
  Bounds,
  clone,
  Color,
  Json,
  Matrix4x4,
  MsgPack,
  Quaternion,
  Rect,
  registerMathClass,
  SerializationContext,
  t,
  Vector2,
  Vector3,
  Vector4,
} from "../../src/index.js";
import { DeltaCodec } from "../../src/net/index.js";
import { make, onEveryPath } from "../support/paths.js";
import * as cc from "./cocos-stand-ins.js";

Logger.LogLevels = Logger.WarningLogLevel;

const B = { ...BabylonMath, BoundingBox };
const context = new SerializationContext();
registerBabylon(B, context);
registerCocos(cc, context);
registerThree(THREE, context);

/** Each row is one value: first as twinpack's class, then as each engine's. */
const ROWS: any[][] = [
  [Vector2, B.Vector2, cc.Vec2, THREE.Vector2].map((Class) => new Class(1.5, 0.1)),
  [Vector3, B.Vector3, cc.Vec3, THREE.Vector3].map((Class) => new Class(1.5, -2, 3)),
  [Vector4, B.Vector4, cc.Vec4, THREE.Vector4].map((Class) => new Class(1, 2, 3, 4)),
  [Quaternion, B.Quaternion, cc.Quat, THREE.Quaternion].map((Class) => new Class(0, 0.6, 0, 0.8)),
  [Rect, B.Viewport, cc.Rect].map((Class) => new Class(1, 2, 30, 40)),
  [
    new Color(1, 0.2, 0, 1),
    new B.Color4(1, 0.2, 0, 1),
    new B.Color3(1, 0.2, 0),
    new cc.Color(255, 51, 0, 255),
    new THREE.Color(1, 0.2, 0),
  ],
  [
    make(Matrix4x4, { m03: 10, m13: 20, m23: 30 }),
    B.Matrix.Translation(10, 20, 30),
    make(cc.Mat4, { m12: 10, m13: 20, m14: 30 }),
    new THREE.Matrix4().makeTranslation(10, 20, 30),
  ],
  [
    new Bounds(new Vector3(1, 2, 3), new Vector3(1, 1, 4)),
    new BoundingBox(new B.Vector3(0, 1, -1), new B.Vector3(2, 3, 7)),
    new cc.geometry.AABB(1, 2, 3, 1, 1, 4),
    new THREE.Box3(new THREE.Vector3(0, 1, -1), new THREE.Vector3(2, 3, 7)),
  ],
  [new cc.Size(3, 4)],
];

for (const layout of ["map", "compact"]) {
  onEveryPath(
    `engine classes, ${layout} layout`,
    ({ write, read, into, wire, format }) => {
      for (const row of ROWS) {
        it(`share the wire shape of ${row[0].constructor.name}`, () => {
          for (const value of row) {
            const Class = value.constructor;
            for (const typeOf of [(each) => t.array(each), (each) => t.array(t.vector(each, t.float32))]) {
              const expected = write([row[0]], typeOf(row[0].constructor));
              expect(write([value], typeOf(Class))).to.eql(expected);
              const [copy] = read(expected, typeOf(Class));
              expect(copy).to.be.instanceOf(Class);
              expect(write([copy], typeOf(Class))).to.eql(expected);
              expect(into(expected, [copy], typeOf(Class))[0]).to.equal(copy);
            }
            expect(read(write(value))).to.be.instanceOf(Class);
            expect(write(read(write(value)), Class)).to.eql(write(value, Class));
            if (row.length > 1) expect(format.deserialize(write(value))).to.eql(row[0]);
          }
        });
      }

      it("move a real mesh when read in place", () => {
        const engine = new NullEngine();
        const scene = new Scene(engine);
        const mesh = new Mesh("unit", scene);
        const object = new THREE.Object3D();
        const input = write({ position: new Vector3(1, 2, 3) }, t.object({ position: Vector3 }));
        mesh.computeWorldMatrix();
        into(input, { position: mesh.position }, t.object({ position: B.Vector3 }));
        into(input, { position: object.position }, t.object({ position: THREE.Vector3 }));
        scene.incrementRenderId();
        object.updateMatrix();
        expect(mesh.computeWorldMatrix().getTranslation().asArray()).to.eql([1, 2, 3]);
        expect(object.matrix.elements.slice(12, 15)).to.eql([1, 2, 3]);
        engine.dispose();
      });

      it("never change a shared constant", () => {
        const type = t.object({ at: B.Vector3, tint: cc.Color, turn: B.Matrix, origin: cc.Vec3 });
        const constants = () => ({
          at: B.Vector3.ZeroReadOnly,
          tint: cc.Color.WHITE,
          turn: B.Matrix.IdentityReadOnly,
          origin: cc.Vec3.ZERO,
        });
        const before = write(constants(), type);
        const changed = { at: ROWS[1][1], tint: ROWS[5][3], turn: ROWS[6][1], origin: ROWS[1][2] };
        const delta = new DeltaCodec<any>(type, { context });
        for (const result of [
          into(write(changed, type), constants(), type),
          delta.apply(constants(), delta.diff(constants(), changed)),
        ]) {
          expect(write(result, type)).to.eql(write(changed, type));
        }
        expect(write(constants(), type)).to.eql(before);
      });

      it("include Cocos' native subclasses, and an empty Box3", () => {
        const memory = [1, 2, 3];
        const native = new cc.NativeVec3(memory);
        expect(read(write(native))).to.eql(new cc.Vec3(1, 2, 3));
        into(wire([{ x: 7 }]), [native], t.array(cc.Vec3));
        expect(memory).to.eql([7, 2, 3]);
        expect(read(write(new THREE.Box3(), THREE.Box3), THREE.Box3)).to.eql(new THREE.Box3());
      });
    },
    { context, layout },
  );
}

describe("engine adapters", () => {
  it("work with deltas, in place", () => {
    for (const value of ROWS.flat()) {
      const type = t.object({ value: value.constructor });
      const delta = new DeltaCodec<any>(type, { context });
      const replica = Json.deserialize<any>('{"value":{"x":0,"y":0,"width":0,"height":0}}', type, { context });
      const held = replica.value;
      delta.apply(replica, delta.diff(clone(replica, type, { context }), { value }));
      expect(replica.value).to.equal(held);
      expect(delta.diff(replica, { value })).to.have.length(1);
    }
  });

  it("work with t.rotation", () => {
    for (const value of ROWS[3]) {
      const copy = MsgPack.deserialize<any>(
        MsgPack.serialize(value, t.rotation(value.constructor)),
        t.rotation(value.constructor),
      );
      expect(copy).to.be.instanceOf(value.constructor);
      expect(copy.y).to.be.closeTo(0.6, 0.001);
    }
  });

  it("can be made for another engine, whose classes then read the others' in t.any", () => {
    class Triple {
      parts = [0, 0, 0];
    }
    const own = new SerializationContext();
    registerMathClass(
      Triple,
      {
        name: "own.Triple",
        like: Vector3,
        get: ({ parts }) => new Vector3(...parts),
        set: (target, { x, y, z }) => (target.parts = [x, y, z]),
      },
      own,
    );
    expect(Json.deserialize(Json.serialize(ROWS[1][1], t.any, { context }), t.any, { context: own })).to.eql(
      make(Triple, { parts: [1.5, -2, 3] }),
    );
  });
});
