// Usage: socket-server.ts [REDIS_PORT]. It tells its parent its port.
import { createAdapter } from "@socket.io/redis-adapter";
import { Redis } from "ioredis";
import { createServer } from "node:http";
import { Server } from "socket.io";
import { Vector3 } from "twinpack";
import type { EventsOf } from "twinpack/socket.io";
import { parser } from "./game.js";

const http = createServer();
const io = new Server<EventsOf<typeof parser>>(http, { parser });
if (process.argv[2]) {
  const [publisher, subscriber] = [0, 1].map(() => new Redis(Number(process.argv[2]), "127.0.0.1"));
  io.adapter(createAdapter(publisher, subscriber, { parser: parser.redis }));
  await subscriber.ping();
}
io.on("connection", (socket) => {
  socket.on("shout", (move) => io.emit("heard", move, process.pid));
  socket.on("twice", ({ x }, answer) => answer(new Vector3(2 * x)));
  socket.on("poll", async (answer) => answer(await io.timeout(9000).emitWithAck("vote")));
});
http.listen(0, "127.0.0.1", () => process.send!((http.address() as any).port));
