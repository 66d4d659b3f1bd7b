import { concatBytes } from "../core/bytes.js";
import { type SerializationError, toSerializationError } from "../core/errors.js";
import type { Type, Untyped } from "../core/type.js";
import { utf8Bytes } from "../core/utf8.js";
import type { Message, MessageTypes, Protocol } from "../net/protocol.js";
import { isEmptyPacket } from "../net/replication/packet.js";
import { type ReplicationOptions, ReplicationSender, splitOptions } from "../net/replication/sender.js";

// The server's end. Colyseus is described by what is used of it, so that a client's bundle needs none of it.

/** What is used of a client of @colyseus/core. */
export interface ColyseusClient {
  /** As in Colyseus' `Client`. */
  readonly state: number;
  /** As in Colyseus' `Client`. */
  raw(data: Uint8Array): void;
  /** As in Colyseus' `Client`. */
  sendBytes(type: string, bytes: Uint8Array): void;
  /** As in Colyseus' `Client`. */
  leave(code?: number): void;
}

/** What is used of a room of @colyseus/core. */
export interface ColyseusRoom<Client> {
  /** As in Colyseus' `Room`. */
  readonly clients: ArrayLike<Client>;
  /** As in Colyseus' `Room`. */
  state: unknown;
  /** As in Colyseus' `Room`. */
  setSerializer(serializer: never): void;
  /** As in Colyseus' `Room`. */
  onMessageBytes(type: string, callback: (client: Untyped, bytes: Untyped) => void): unknown;
}

/** The serializer's id, and the Colyseus message type under which typed messages travel. */
export const SERIALIZER_ID = "twinpack";
export const MESSAGE_TYPE = "~";

// Of Colyseus' protocol.
const [ROOM_STATE, ROOM_STATE_PATCH, JOINED, WITH_ERROR] = [14, 15, 1, 4002];

/** A room whose state twinpack replicates. */
export class RoomHost<State, Up extends MessageTypes, Down extends MessageTypes, Client extends ColyseusClient> {
  /** For `restrict`. Its clients are the room's. */
  readonly sender: ReplicationSender<State, Client>;
  /** Gets what keeps a tick from being sent, such as a value that does not fit its type. By default it is logged once. */
  onError: (error: SerializationError) => void;
  private readonly listeners = new Set<(client: Client, message: Message<Up>) => unknown>();
  /** The last state that each client was sent. The link is reliable, so that is its acknowledgement. */
  private readonly sent = new Map<Client, number>();
  private readonly history: number;

  /** @internal */
  constructor(
    private readonly room: ColyseusRoom<Client>,
    private readonly model: RoomModel<State, Up, Down>,
    state: State,
  ) {
    let lastLogged = "";
    this.onError = ({ message }) => lastLogged !== (lastLogged = message) && console.error(`twinpack: ${message}`);
    this.sender = new ReplicationSender(model.state, model.options);
    [this.history] = splitOptions(model.options);
    room.setSerializer({
      id: SERIALIZER_ID,
      reset: () => undefined,
      handshake: () => utf8Bytes(model.fingerprint),
      getFullState: (client: Client) => this.fullState(client),
      applyPatches: () => this.sendPatches(),
    } as never);
    room.onMessageBytes(MESSAGE_TYPE, (client: Client, bytes: Uint8Array) => this.take(client, bytes));
    this.state = state;
  }

  /** The same as the room's `state`. Assign a new one here. */
  get state(): State {
    return this.room.state as State;
  }

  /** Replaces the room's state. */
  set state(state: State) {
    // Colyseus takes any class with decorator metadata for one of its schemas, so it does not get to see the class.
    Object.defineProperty(state, "constructor", { value: {}, configurable: true });
    try {
      this.room.state = state;
    } finally {
      delete (state as { constructor?: unknown }).constructor;
    }
  }

  /** Calls back for each message. A client that sends a bad one is disconnected. Returns a function that stops that. */
  onMessage(listener: (client: Client, message: Message<Up>) => unknown): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Sends a message to one client. */
  send(client: Client, message: Message<Down>): void {
    client.sendBytes(MESSAGE_TYPE, this.model.toClient.encode(message));
  }

  /** Sends a message to all clients. */
  broadcast(message: Message<Down>): void {
    const bytes = this.model.toClient.encode(message);
    for (const client of Array.from(this.room.clients)) client.sendBytes(MESSAGE_TYPE, bytes);
  }

  private take(client: Client, bytes: Uint8Array): void {
    let message: Message<Up>;
    try {
      message = this.model.toServer.decode(bytes);
    } catch {
      return client.leave(WITH_ERROR);
    }
    this.listeners.forEach((listener) => listener(client, message));
  }

  /** Runs in Colyseus' timer or socket handler, where an error would end the process. */
  private guarded<T>(task: () => T): T | undefined {
    try {
      return task();
    } catch (error) {
      return void this.onError(toSerializationError(error));
    }
  }

  private noteSent(client: Client): void {
    this.sender.acknowledge(client, this.sender.sequence);
    this.sent.set(client, this.sender.sequence);
  }

  private fullState(client: Client): Uint8Array {
    const { sender } = this;
    this.guarded(() => sender.update(this.state));
    sender.acknowledge(client, 0);
    const packet = this.guarded(() => sender.packetFor(client));
    // With no packet now, the client gets a full state with the next patches.
    if (packet) this.noteSent(client);
    return concatBytes([Uint8Array.of(ROOM_STATE), packet ?? new Uint8Array(0)]);
  }

  private sendPatches(): boolean {
    const { sender, sent } = this;
    const clients = new Set(Array.from(this.room.clients));
    sent.forEach((_, client) => clients.has(client) || (sent.delete(client) && sender.remove(client)));
    if (!clients.size || !this.guarded(() => sender.update(this.state))) return false;
    const frames = new Map<Uint8Array, Uint8Array>();
    clients.forEach((client) => {
      const packet = client.state === JOINED && this.guarded(() => sender.packetFor(client));
      // A tick with no change is sent only to keep the client within the history.
      if (!packet || (isEmptyPacket(packet) && sender.sequence - (sent.get(client) ?? 0) < this.history)) return;
      if (!frames.has(packet)) frames.set(packet, concatBytes([Uint8Array.of(ROOM_STATE_PATCH), packet]));
      client.raw(frames.get(packet) as Uint8Array);
      this.noteSent(client);
    });
    return frames.size > 0;
  }
}

/** What both ends of a room agree on. */
export interface RoomModel<State, Up extends MessageTypes, Down extends MessageTypes> {
  readonly state: Type<State>;
  readonly toServer: Protocol<Up>;
  readonly toClient: Protocol<Down>;
  readonly options: ReplicationOptions | undefined;
  readonly fingerprint: string;
}
