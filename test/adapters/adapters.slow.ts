import { Client, registerSerializer } from "@colyseus/sdk";
import { expect } from "chai";
import { io } from "socket.io-client";
import { MsgPack, t, Vector3 } from "twinpack";
import { RoomSerializer, TypedRoom } from "twinpack/colyseus";
import { typeErrors } from "../support/compile.js";
import { Move, parser, Player, Table, table } from "./game.js";
import { startRedis, startServer, stopAll, until } from "./processes.js";

registerSerializer("twinpack", RoomSerializer);
const moveTo = (x) => Object.assign(new Move(), { to: new Vector3(x) });

describe("twinpack/colyseus", () => {
  const rooms: any[] = [];
  afterEach(async () => {
    for (const room of rooms.splice(0)) if (room.connection.isOpen) await room.leave();
    stopAll();
  });

  async function join(url) {
    const room = await new Client(url).joinOrCreate("table");
    const guest = table.join(room);
    const log: string[] = [];
    rooms.push(room);
    guest.receiver.onAdd(Player, ({ id }) => log.push(`+${id}`));
    guest.receiver.onRemove(Player, ({ id }) => log.push(`-${id}`));
    guest.onMessage(({ value }) => log.push(`pid ${value}`));
    await until(() => guest.state);
    return { room, guest, log, id: room.sessionId };
  }

  it("replicates a plain class, with views, events and typed messages", async () => {
    const { url, child } = await startServer("colyseus-server");
    const [ada, bo] = [await join(url), await join(url)];
    bo.guest.send(moveTo(5));
    await until(() => ada.guest.state!.players[1]?.position.x === 5);
    expect(ada.room.state).to.be.instanceOf(Table).and.equal(ada.guest.state);
    expect(ada.guest.state!.players.map(({ hand }) => hand)).to.eql([["ace"], []]);
    expect(bo.log).to.eql([`+${ada.id}`, `+${bo.id}`, `pid ${child.pid}`]);
    await bo.room.leave();
    await until(() => ada.log.includes(`-${bo.id}`));
  });

  it("drops a client that sends a bad packet, refuses one with other types, and goes on", async () => {
    const { url } = await startServer("colyseus-server");
    const [ada, bad] = [await join(url), await join(url)];
    const closed = new Promise((resolve) => bad.room.onLeave(resolve));
    bad.room.sendBytes("~", Uint8Array.of(0xc1));
    expect(await closed).to.equal(4002);
    const other = await new Client(url).joinOrCreate("table");
    expect(() => new TypedRoom(t.object({ gold: t.int32 })).join(other)).to.throw("other types");
    ada.guest.send(moveTo(1));
    await until(() => ada.guest.state!.players.length === 1 && ada.guest.state!.players[0].position.x === 1);
  });

  it("keeps the replica's objects across a reconnection", async () => {
    const { url } = await startServer("colyseus-server");
    const [ada, bo] = [await join(url), await join(url)];
    const theirs = await until(() => ada.guest.state!.players[1]);
    ada.room.reconnection.minUptime = 0;
    const reconnected = new Promise<void>((resolve) => ada.room.onReconnect(resolve));
    ada.room.connection.close(4010);
    bo.guest.send(moveTo(8));
    await reconnected;
    await until(() => theirs.position.x === 8);
    expect([ada.log, ada.guest.state!.players[0].hand]).to.eql([[`+${ada.id}`, `+${bo.id}`], ["ace"]]);
  });

  it("serves one room from two processes that share Redis", async () => {
    const redis = await startRedis();
    const [first, second] = [await startServer("colyseus-server", redis), await startServer("colyseus-server", redis)];
    const [ada, bo] = [await join(first.url), await join(second.url)];
    bo.guest.send(moveTo(3));
    await until(() => ada.guest.state!.players[1]?.position.x === 3 && bo.log.includes(`pid ${first.child.pid}`));
    expect(bo.room.roomId).to.equal(ada.room.roomId);
  });
});

describe("twinpack/socket.io", () => {
  const sockets: any[] = [];
  afterEach(() => {
    for (const socket of sockets.splice(0)) socket.close();
    stopAll();
  });

  async function connect(url, transports = ["websocket"]) {
    const socket = io(url, { parser, transports, forceNew: true, reconnection: false });
    sockets.push(socket);
    await until(() => socket.connected);
    return socket;
  }

  for (const transport of ["websocket", "polling"])
    it(`carries typed events and acknowledgements by ${transport}`, async () => {
      const socket = await connect((await startServer("socket-server")).url, [transport]);
      expect(await socket.emitWithAck("twice", new Vector3(4)))
        .to.be.instanceOf(Vector3)
        .and.include({ x: 8 });
      expect(() => socket.emit("twice", "text")).to.throw("Vector3");
    });

  it("closes the connection of a bad packet, and never the server", async () => {
    const { url } = await startServer("socket-server");
    const frame = (event, args) => MsgPack.serialize([2, "/", null, event, MsgPack.serialize(args)]);
    for (const packet of [
      "text",
      Uint8Array.of(0xc1),
      frame("twice", ["x"]),
      frame("error", []),
      frame("twice", [[1], "extra"]),
    ]) {
      const socket = await connect(url);
      socket.io.engine.write(packet);
      await until(() => !socket.connected);
    }
    const socket = await connect(url);
    socket.emit("twice", new Vector3());
    expect((await socket.emitWithAck("twice", new Vector3(1))).x).to.equal(2);
  });

  it("passes instances between two processes that share Redis", async () => {
    const redis = await startRedis();
    const [first, second] = [await startServer("socket-server", redis), await startServer("socket-server", redis)];
    const [ada, bo] = [await connect(first.url), await connect(second.url)];
    const heard = new Promise((resolve) => bo.on("heard", (...args) => resolve(args)));
    ada.emit("shout", moveTo(7));
    expect(await heard).to.eql([moveTo(7), first.child.pid]);
    [ada, bo].forEach((socket, i) => socket.on("vote", (answer) => answer(moveTo(i))));
    expect((await ada.emitWithAck("poll")).map(({ to }) => to.x)).to.have.members([0, 1]);
  });
});

describe("the adapters' types", () => {
  it("fit those of the frameworks", () => {
    const errors = typeErrors(["test/adapters/colyseus-server.ts", "test/adapters/socket-server.ts"], {
      noImplicitAny: false,
    });
    expect(errors).to.eql([]);
  });
});
