export { DeltaCodec } from "./delta.js";
export { type Message, type MessageTypes, Protocol } from "./protocol.js";
export { ReplicationReceiver } from "./replication/receiver.js";
export { type ReplicationOptions, ReplicationSender } from "./replication/sender.js";
