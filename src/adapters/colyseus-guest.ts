import { copyBytes } from "../core/bytes.js";
import { fail, SerializationError } from "../core/errors.js";
import { decodeUtf8 } from "../core/utf8.js";
import type { Message, MessageTypes } from "../net/protocol.js";
import { ReplicationReceiver } from "../net/replication/receiver.js";
import { MESSAGE_TYPE, type RoomModel } from "./colyseus-host.js";

// The client's end.

/** What is used of a room of @colyseus/sdk. */
export interface ColyseusSdkRoom {
  /** As in the SDK's `Room`. */
  readonly serializer: unknown;
  /** As in the SDK's `Room`. */
  sendBytes(type: string, bytes: Uint8Array): void;
  /** As in the SDK's `Room`. */
  onMessage(type: string, callback: (bytes: never) => void): unknown;
  /** As in the SDK's `Room`. */
  leave(): unknown;
}

/** For the SDK's `registerSerializer("twinpack", RoomSerializer)`. It keeps what arrives until `join` gives it a type. */
export class RoomSerializer {
  /** @internal */
  fingerprint = "";
  /** @internal */
  guest: { readonly state: unknown; take(packet: Uint8Array): void } | undefined = undefined;
  private waiting: Uint8Array[] = [];

  /** Called by the SDK. */
  handshake(bytes: Uint8Array, { offset }: { offset: number }): void {
    this.fingerprint = decodeUtf8(bytes, offset, bytes.length);
  }

  /** Called by the SDK. */
  setState(bytes: Uint8Array, cursor?: { offset: number }): void {
    this.waiting = [];
    this.patch(bytes, cursor);
  }

  /** Called by the SDK. */
  patch(bytes: Uint8Array, { offset } = { offset: 0 }): void {
    if (offset < bytes.length)
      this.waiting.push(this.guest ? bytes.subarray(offset) : copyBytes(bytes, offset, bytes.length));
    this.flush();
  }

  /** Called by the SDK. */
  getState(): unknown {
    return this.guest?.state;
  }

  /** Called by the SDK. */
  teardown(): void {
    this.waiting = [];
  }

  /** @internal */
  flush(): void {
    while (this.guest && this.waiting.length) this.guest.take(this.waiting.shift() as Uint8Array);
  }
}

/** A client's side of a room. */
export class RoomGuest<State, Up extends MessageTypes, Down extends MessageTypes> {
  /** For `onAdd`, `onRemove` and `onChange`. */
  readonly receiver: ReplicationReceiver<State>;
  /** Gets the error of a bad packet, after which the room is left. By default it is logged. */
  onError: (error: SerializationError) => void = ({ message }) => console.error(`twinpack: ${message}`);
  private readonly listeners = new Set<(message: Message<Down>) => unknown>();

  /** @internal */
  constructor(
    private readonly room: ColyseusSdkRoom,
    private readonly model: RoomModel<State, Up, Down>,
  ) {
    const { serializer } = room;
    if (!(serializer instanceof RoomSerializer) || serializer.fingerprint !== model.fingerprint) {
      room.leave();
      fail("type-mismatch", "The server's room has other types than this client; update the one that is older");
    }
    this.receiver = new ReplicationReceiver(model.state, model.options);
    serializer.guest = this;
    room.onMessage(MESSAGE_TYPE, (bytes: Uint8Array) => {
      const message = this.guarded(() => model.toClient.decode(bytes));
      if (message) this.listeners.forEach((listener) => listener(message));
    });
    // What has arrived already waits for the caller to add its listeners.
    void Promise.resolve().then(() => serializer.flush());
  }

  /** The replica, once it has arrived; the same as the room's `state`. */
  get state(): State | undefined {
    return this.receiver.state;
  }

  /** Calls back for each message. Returns a function that stops that. */
  onMessage(listener: (message: Message<Down>) => unknown): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Sends a message to the server. */
  send(message: Message<Up>): void {
    this.room.sendBytes(MESSAGE_TYPE, this.model.toServer.encode(message));
  }

  /** @internal */
  take(packet: Uint8Array): void {
    this.guarded(() => this.receiver.receive(packet));
  }

  private guarded<T>(task: () => T): T | undefined {
    try {
      return task();
    } catch (error) {
      if (!(error instanceof SerializationError)) throw error;
      this.room.leave();
      return void this.onError(error);
    }
  }
}
