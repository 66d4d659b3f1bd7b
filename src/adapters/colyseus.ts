import type { Type } from "../core/type.js";
import { deltaOptions } from "../net/delta.js";
import { type MessageTypes, Protocol } from "../net/protocol.js";
import { type ReplicationOptions, splitOptions } from "../net/replication/sender.js";
import { type ColyseusSdkRoom, RoomGuest } from "./colyseus-guest.js";
import { type ColyseusClient, type ColyseusRoom, RoomHost, type RoomModel } from "./colyseus-host.js";

export { type ColyseusSdkRoom, type RoomGuest, RoomSerializer } from "./colyseus-guest.js";
export type { ColyseusClient, ColyseusRoom, RoomHost } from "./colyseus-host.js";

/** The messages of a room, and the options of its replication. */
export interface RoomOptions<Up extends MessageTypes, Down extends MessageTypes> extends ReplicationOptions {
  /** What a client may send. */
  toServer?: Protocol<Up>;
  /** What the server may send. */
  toClient?: Protocol<Down>;
}

/** A kind of Colyseus room whose state is a plain class. Both ends import the same one. */
export class TypedRoom<State, Up extends MessageTypes = MessageTypes, Down extends MessageTypes = MessageTypes> {
  constructor(
    private readonly state: Type<State>,
    private readonly options: RoomOptions<Up, Down> = {},
  ) {}

  /** On the server, in `onCreate`: makes `state` the room's. */
  host<Client extends ColyseusClient>(room: ColyseusRoom<Client>, state: State): RoomHost<State, Up, Down, Client> {
    return new RoomHost(room, this.model(), state);
  }

  /** On a client: takes a room that has just been joined. If the server has other types, it leaves and throws. */
  join(room: ColyseusSdkRoom): RoomGuest<State, Up, Down> {
    return new RoomGuest(room, this.model());
  }

  private model(): RoomModel<State, Up, Down> {
    const { state } = this;
    const { toServer = new Protocol({} as Up), toClient = new Protocol({} as Down), ...options } = this.options;
    const ofState = new Protocol({ 0: state }, deltaOptions(splitOptions(options)[1]));
    return {
      state,
      toServer,
      toClient,
      options,
      fingerprint: ofState.fingerprint + toServer.fingerprint + toClient.fingerprint,
    };
  }
}
