// Shows the replicated arena, sends the player's steering, and saves their unit.
import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import "@babylonjs/core/Meshes/instancedMesh.js";

import { Scene } from "@babylonjs/core/scene.js";
import "twinpack/fast/msgpack";
import { ReplicationReceiver } from "twinpack/net";
import { indexedDbStorage, SaveFormat, SaveStore } from "twinpack/save";
import { Arena, fromClient, fromServer, RADIUS, Unit } from "./model.js";

const element = (id: string) => document.getElementById(id)!;

// The scene.
const engine = new Engine(element("view") as HTMLCanvasElement, true);
const scene = new Scene(engine);
scene.clearColor = new Color4(0.05, 0.06, 0.1, 1);
new ArcRotateCamera("camera", -Math.PI / 2, 0.85, 82, new Vector3(-15, -6, 0));
new HemisphericLight("sky", new Vector3(0.3, 1, -0.4));
const ground = CreateGround("ground", { width: 2 * RADIUS + 3, height: 2 * RADIUS + 3 });
ground.material = Object.assign(new StandardMaterial("floor"), {
  diffuseColor: new Color3(0.13, 0.16, 0.24),
  specularColor: Color3.Black(),
});
ground.position.y = -0.5;
const body = CreateBox("body", { width: 0.7, depth: 1.2 });
body.registerInstancedBuffer("color", 4);
body.isVisible = false;
engine.runRenderLoop(() => scene.render());
addEventListener("resize", () => engine.resize());

// A mesh shares its unit's vectors. Packets change those in place, so nothing else has to move it.
const receiver = new ReplicationReceiver(Arena);
let myId = 0;
receiver.onAdd(Unit, ({ id, isPlayer, position, facing, color }) => {
  const mesh = Object.assign(body.createInstance(`unit${id}`), { position, rotationQuaternion: facing });
  mesh.instancedBuffers.color = (id === myId ? new Color3(1, 0.3, 0.25) : color).toColor4();
  mesh.scaling.setAll(isPlayer ? 2.5 : 1);
});
receiver.onRemove(Unit, ({ id }) => scene.getMeshByName(`unit${id}`)?.dispose());

// The network.
const socket = Object.assign(new WebSocket(`ws://${location.host}`), { binaryType: "arraybuffer" });
const myUnit = () => receiver.state?.units.find(({ id }) => id === myId);
const held = new Set<string>();
const axis = (...[less, more]: string[][]) => +more.some((key) => held.has(key)) - +less.some((key) => held.has(key));
let deltaBytes = 0;
addEventListener("keydown", ({ code }) => held.add(code));
addEventListener("keyup", ({ code }) => held.delete(code));

socket.onmessage = ({ data }) => {
  const message = fromServer.decode(data);
  if (message.type === 1) myId = message.value.yourId;
  else if (message.type === 3) showTraffic({ ...message.value, delta: deltaBytes });
  else if (receiver.receive(message.value)) {
    deltaBytes += data.byteLength;

    const players = receiver.state!.units.filter(({ isPlayer }) => isPlayer);
    element("players").innerText = players
      .map(({ id, position: { x, z } }) => `${id === myId ? "You" : `Player ${id}`}: ${x.toFixed(1)}, ${z.toFixed(1)}`)
      .join("\n");
    const steering = new Vector2(
      axis(["KeyA", "ArrowLeft"], ["KeyD", "ArrowRight"]),
      axis(["KeyS", "ArrowDown"], ["KeyW", "ArrowUp"]),
    );
    socket.send(fromClient.encode({ type: 1, value: { acknowledgement: receiver.acknowledgement, steering } }));
  }
};

function showTraffic(rates: Record<string, number>) {
  const row = ([name, rate]: [string, number]) =>
    `<tr><th>${name}<td><meter max="${rates.JSON}" value="${rate}"></meter><td>${(rate / 1000).toFixed(0)} kB/s`;
  element("traffic").innerHTML = Object.entries(rates).map(row).join("");
  deltaBytes = 0;
}

// Saves.
const store = new SaveStore(new SaveFormat(Unit), indexedDbStorage("arena"));
const say = (text: unknown) => (element("status").textContent = String(text));
element("save").onclick = () => store.save("player", myUnit()!).then(() => say("Saved"), say);
element("load").onclick = async () => {
  const { status, value } = await store.load("player");
  if (value) socket.send(fromClient.encode(value));
  say(value ? "Loaded" : `The save is ${status}`);
};
