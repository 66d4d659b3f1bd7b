// Serves the page, moves the units, and replicates them. Usage: npm run demo -- [PORT]
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Quaternion, Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { Json, MsgPack, SerializationError } from "twinpack";
import { ReplicationSender } from "twinpack/net";
import { type WebSocket, WebSocketServer } from "ws";
import { Arena, fromClient, fromServer, RADIUS, SIGHT, Unit } from "./model.js";

const TICKS_PER_SECOND = 20;
const arena = new Arena();
const steering = new Map<Unit, Vector2>();
// Fog of war: a client is known by its unit, and what is far from that never reaches it.
const sender = new ReplicationSender<Arena, Unit>(Arena);
sender.restrict(Unit, (unit, own) => unit.isPlayer || Vector3.Distance(unit.position, own.position) < SIGHT);
const players = new Map<WebSocket, Unit>();
let lastId = 0;

function spawn(isPlayer: boolean): Unit {
  const unit = Object.assign(new Unit(), { id: ++lastId, isPlayer });
  unit.color = isPlayer ? new Color3(1, 0.8, 0.1) : Color3.FromHSV(170 + Math.random() * 110, 0.65, 0.95);
  unit.position.set(Math.random() - 0.5, 0, Math.random() - 0.5).scaleInPlace(isPlayer ? 20 : 2 * RADIUS);
  arena.units.push(unit);
  return unit;
}

function move(unit: Unit) {
  if (!unit.isPlayer && Math.random() < 0.03) {
    steering.set(unit, Math.random() < 0.6 ? Vector2.Zero() : Vector2.Random(-0.4, 0.4));
  }
  const { x, y } = steering.get(unit) ?? Vector2.Zero();
  if (Math.hypot(x, y) < 0.05) return;
  unit.position.addInPlaceFromFloats(x / 2, 0, y / 2);
  unit.position.minimizeInPlaceFromFloats(RADIUS, 0, RADIUS).maximizeInPlaceFromFloats(-RADIUS, 0, -RADIUS);
  Quaternion.RotationYawPitchRollToRef(Math.atan2(x, y), 0, 0, unit.facing);
}

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const script = await build({
  entryPoints: [here("client.ts")],
  bundle: true,
  minify: true,
  target: "es2022",
  format: "esm",
  write: false,
});
const http = createServer(({ url }, response) => {
  response.setHeader("content-type", url === "/client.js" ? "text/javascript" : "text/html");
  response.end(url === "/client.js" ? script.outputFiles[0].contents : readFileSync(here("index.html")));
});
const sockets = new WebSocketServer({ server: http, maxPayload: 1024 });

sockets.on("connection", (socket) => {
  const unit = spawn(true);
  players.set(socket, unit);
  socket.send(fromServer.encode({ type: 1, value: { yourId: unit.id } }));
  socket.on("message", (data: Buffer) => {
    try {
      const message = fromClient.decode(data);
      if (message instanceof Unit)
        return void Object.assign(unit, { position: message.position, facing: message.facing });
      sender.acknowledge(unit, message.value.acknowledgement);
      steering.set(unit, message.value.steering);
    } catch (error) {
      if (!(error instanceof SerializationError)) throw error;
      socket.terminate();
    }
  });
  socket.on("error", () => socket.terminate());
  socket.on("close", () => {
    arena.units.splice(arena.units.indexOf(unit), 1);
    steering.delete(unit);
    players.delete(socket);
    sender.remove(unit);
  });
});

for (let i = 0; i < 300; i++) spawn(false);

setInterval(() => {
  arena.tick++;
  arena.units.forEach(move);
  sender.update(arena);
  players.forEach((unit, socket) => socket.send(fromServer.encode({ type: 2, value: sender.packetFor(unit) })));
}, 1000 / TICKS_PER_SECOND);

setInterval(() => {
  const value = {
    JSON: Json.serializeToBytes(arena, Arena).length * TICKS_PER_SECOND,
    MessagePack: MsgPack.serialize(arena, Arena).length * TICKS_PER_SECOND,
    compact: MsgPack.serialize(arena, Arena, { layout: "compact" }).length * TICKS_PER_SECOND,
  };
  for (const socket of sockets.clients) socket.send(fromServer.encode({ type: 3, value }));
}, 1000);

http.listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () =>
  console.log(`The arena is at http://127.0.0.1:${(http.address() as AddressInfo).port}/`),
);
