// Usage: colyseus-server.ts [REDIS_PORT]. It tells its parent its port, and on request what it has used.
import { matchMaker, Room, Server, type Client } from "@colyseus/core";
import { RedisDriver } from "@colyseus/redis-driver";
import { RedisPresence } from "@colyseus/redis-presence";
import { WebSocketTransport } from "@colyseus/ws-transport";
import { Player, Table, table } from "./game.js";
import { freePort } from "./processes.js";

let ticks = 0;

class TableRoom extends Room<{ state: Table }> {
  onCreate({ bots = 0, seats = 64 }) {
    const host = table.host(this, new Table());
    host.sender.restrict(Player, "hand", (player, client) => player.id === client.sessionId);
    host.onMessage((client, { to }) => {
      this.state.players.find(({ id }) => id === client.sessionId)!.position = to;
      host.send(client, { type: 1, value: process.pid });
    });
    this.maxClients = seats;
    for (let i = 0; i < bots; i++) this.state.players.push(Object.assign(new Player(), { id: `bot${i}` }));
  }
  onBeforePatch() {
    ticks++;
    const { players } = this.state;
    for (let i = (this.clock.elapsedTime % 10) | 0; i < players.length; i += 10)
      if (players[i].id.startsWith("bot")) players[i].position.x += 0.25;
  }
  onJoin({ sessionId }: Client) {
    this.state.players.push(Object.assign(new Player(), { id: sessionId, hand: ["ace"] }));
  }
  onDrop(client: Client, code?: number) {
    if (code !== 4002) this.allowReconnection(client, 20).catch(() => undefined);
  }
  onLeave({ sessionId }: Client) {
    this.state.players = this.state.players.filter(({ id }) => id !== sessionId);
  }
}

const redis = process.argv[2] && { host: "127.0.0.1", port: Number(process.argv[2]) };
const port = await freePort();
const server = new Server({
  transport: new WebSocketTransport(),
  greet: false,
  publicAddress: `127.0.0.1:${port}`,
  ...(redis && { presence: new RedisPresence(redis), driver: new RedisDriver(redis) }),
  selectProcessIdToCreateRoom: async () => matchMaker.processId,
});
server.define("table", TableRoom);
await server.listen(port, "127.0.0.1");
process.on("message", () => {
  const { user, system } = process.cpuUsage();
  globalThis.gc!();
  process.send!({ ticks, seconds: (user + system) / 1e6, heap: process.memoryUsage().heapUsed });
});
process.send!(port);
