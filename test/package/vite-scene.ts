// A page of a new Vite project. On its first load it saves a scene, and on the second it loads that.
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { Scene } from "@babylonjs/core/scene.js";
import { MsgPack, t } from "twinpack";
import { registerBabylon } from "twinpack/babylon";

registerBabylon({ Vector3, Quaternion });
const Pose = t.object({
  name: t.string,
  position: Vector3,
  scaling: Vector3,
  rotationQuaternion: t.nullable(Quaternion),
});
const Meshes = t.array(Pose, { id: "name" });

const scene = new Scene(new Engine(document.createElement("canvas")));
const [ship, turret] = ["ship", "turret"].map((name) => CreateBox(name, {}, scene));
turret.parent = ship;
turret.computeWorldMatrix(true);

const saved = localStorage.getItem("scene");
if (saved) MsgPack.deserializeInto(Uint8Array.from(JSON.parse(saved)), [turret, ship], Meshes);
else {
  ship.position.set(10, 0, 0);
  ship.scaling.setAll(2);
  ship.rotationQuaternion = Quaternion.FromEulerAngles(0, Math.PI, 0);
  turret.position.set(1, 2, 3);
  localStorage.setItem("scene", `[${MsgPack.serialize([ship, turret], Meshes).join()}]`);
}
const place = turret.computeWorldMatrix(true).getTranslation().asArray();
console.info(saved ? "loaded" : "saved", place.map(Math.round).join());
