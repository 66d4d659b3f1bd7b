// What the servers and the clients of these tests share. The decorators are standard ones, which Colyseus takes for its own.
import { dataMember, t, Vector3 } from "twinpack";
import { TypedRoom } from "twinpack/colyseus";
import { Protocol } from "twinpack/net";
import { SocketParser } from "twinpack/socket.io";

export class Player {
  @dataMember(t.string) id = "";
  @dataMember(t.vector(Vector3, t.float32)) position = new Vector3();
  @dataMember(t.array(t.string)) hand: string[] = [];
}

export class Table {
  @dataMember(t.array(Player, { id: "id" })) players: Player[] = [];
}

export class Move {
  @dataMember(Vector3) to = new Vector3();
}

export const table = new TypedRoom(Table, {
  toServer: new Protocol({ 1: Move }),
  toClient: new Protocol({ 1: t.uint32 }),
});

export const parser = new SocketParser({
  shout: [Move],
  heard: [Move, t.uint32],
  twice: { args: [Vector3], ack: [Vector3] },
  poll: { args: [], ack: [t.array(Move)] },
  vote: { args: [], ack: [Move] },
});
