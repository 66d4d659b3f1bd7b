// A WebSocket server that replicates a world to 50 clients, and drops one more that sends garbage.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { dataMember, SerializationError, t, Vector2 } from "twinpack";
import { Protocol, ReplicationReceiver, ReplicationSender } from "twinpack/net";
import { WebSocket, WebSocketServer } from "ws";

class Player {
  @dataMember(t.uint32) id = 0;
  @dataMember(Vector2) position = new Vector2();
}

class World {
  @dataMember(t.uint32) tick = 0;
  @dataMember(t.array(Player, { id: "id" })) players: Player[] = [];
}

class Join {
  @dataMember(t.string) fingerprint = "";
}

class Input {
  @dataMember(t.uint32) acknowledgement = 0;
  @dataMember(t.int8) step = 0;
}

// Both ends have to agree on the world too, so it is listed although the sender is what carries it.
const protocol = new Protocol({ 1: Join, 2: Input, 3: World });
const { fingerprint } = protocol;

const world = new World();
const sender = new ReplicationSender<World, WebSocket>(World);
const players = new Map<WebSocket, Player>();
const server = new WebSocketServer({ host: "127.0.0.1", port: 0, maxPayload: 1024 });
let lastId = 0;

server.on("connection", (socket) => {
  const drop = (reason: string) => {
    console.log(`Dropped a client: ${reason}`);
    socket.terminate();
  };
  socket.on("error", (error) => drop(error.message));
  socket.on("close", () => {
    players.delete(socket);
    sender.remove(socket);
  });
  socket.on("message", (data: Buffer) => {
    try {
      const message = protocol.decode(data);
      const player = players.get(socket);
      if (message instanceof Input && player) {
        sender.acknowledge(socket, message.acknowledgement);
        player.position.x += message.step;
      } else if (message instanceof Join && !player && message.fingerprint === fingerprint) {
        players.set(socket, Object.assign(new Player(), { id: ++lastId }));
      } else drop("it is another build, or out of turn");
    } catch (error) {
      if (!(error instanceof SerializationError)) throw error;
      drop(error.message);
    }
  });
});

function tick() {
  world.tick++;
  world.players = [...players.values()];
  sender.update(world);
  for (const socket of players.keys()) socket.send(sender.packetFor(socket));
}

async function connect() {
  const socket = new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const receiver = new ReplicationReceiver(World);
  socket.on("message", (data: Buffer) => {
    receiver.receive(data);
    const step = receiver.sequence < 30 ? Math.round(Math.random() * 2 - 1) : 0;
    socket.send(protocol.encode(Object.assign(new Input(), { acknowledgement: receiver.acknowledgement, step })));
  });
  await once(socket, "open");
  socket.send(protocol.encode(Object.assign(new Join(), { fingerprint })));
  return { socket, receiver };
}

await once(server, "listening");
const [vandal, ...clients] = await Promise.all(Array.from({ length: 51 }, connect));
while (world.tick < 40) {
  if (world.tick === 10) vandal.socket.send(Uint8Array.of(0xde, 0xad, 0xbe, 0xef));
  tick();
  do await sleep(10);
  while (clients.some(({ receiver }) => receiver.sequence && receiver.sequence < sender.sequence));
}

const inStep = clients.filter(({ receiver }) => isDeepStrictEqual(receiver.state, world));
console.log(
  `${inStep.length} of ${clients.length} clients have the server's exact state, with ${world.players.length} players`,
);
for (const { socket } of clients) socket.close();
server.close();
