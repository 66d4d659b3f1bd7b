// Real Colyseus rooms and clients on loopback, for ten seconds each. Usage: npm run bench:load
import { Client, registerSerializer } from "@colyseus/sdk";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { RoomSerializer } from "twinpack/colyseus";
import { table as room } from "../test/adapters/game.js";
import { startServer, stopAll, until } from "../test/adapters/processes.js";
import { table } from "./measure.js";

const [SECONDS, TICKS_PER_SECOND] = [10, 20];
registerSerializer("twinpack", RoomSerializer);

async function measure(rooms: number, seats: number, bots: number) {
  const { child, url } = await startServer("colyseus-server");
  const usage = async () => (child.send("usage"), (await once(child, "message"))[0]);
  const idle = await usage();
  const joined = [];
  for (let i = 0; i < rooms * seats; i++) {
    const connection = await new Client(url).joinOrCreate("table", { seats, bots });
    joined.push({ connection, guest: room.join(connection) });
  }
  await until(() => joined.every(({ guest }) => guest.state?.players.length === seats + bots));
  const before = await usage();
  await sleep(1000 * SECONDS);
  const after = await usage();
  await Promise.all(joined.map(({ connection }) => connection.leave()));
  const ticks = after.ticks - before.ticks;
  const secondsPerTick = (after.seconds - before.seconds) / ticks;
  const heap = (after.heap - idle.heap) / rooms / 1e6;
  return [
    rooms,
    seats,
    bots,
    (ticks / rooms / SECONDS).toFixed(1),
    `${(1000 * secondsPerTick).toFixed(2)} ms`,
    `${heap.toFixed(1)} MB`,
    Math.floor(1 / secondsPerTick / TICKS_PER_SECOND),
  ];
}

try {
  const rows = [await measure(20, 8, 100), await measure(2, 32, 1000)];
  console.log(
    table(
      ["rooms", "clients each", "entities each", "ticks per second", "CPU per tick", "heap per room", "rooms per core"],
      rows,
    ),
  );
} finally {
  stopAll();
}
