export { DeltaCodec } from "./delta.js";
export { type Message, type MessageTypes, Protocol } from "./protocol.js";
export { type ReplicationOptions, ReplicationReceiver, ReplicationSender } from "./replication.js";
