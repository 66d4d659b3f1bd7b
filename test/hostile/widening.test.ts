import { expect } from "chai";
import { Json, SerializationContext, t } from "../../src/index.js";
import { DeltaCodec, Protocol, ReplicationReceiver, ReplicationSender } from "../../src/net/index.js";
import { failure } from "../support/paths.js";

describe("what the reader allowed", () => {
  it("is not widened by $fields", () => {
    class Join {
      name = "";
    }
    const text = '{"name":"a","$fields":["isAdmin"],"isAdmin":true}';
    failure(() => Json.deserialize(text, Join, { unknownMembers: "error" }), "unknown-member");
    expect(Json.deserialize(text, Join)).to.have.property("isAdmin");
  });

  it("holds in twinpack/net, also if the context is configured later", () => {
    const text = "x".repeat(2000);
    const context = new SerializationContext();
    const protocol = new Protocol({ 1: t.string }, { context });
    const packet = protocol.encode({ type: 1, value: text });
    context.configure({ limits: { maxBytes: 1024 } });
    failure(() => protocol.decode(packet), "limit");
    failure(() => protocol.decoder().push(packet), "limit");
    const Texts = t.array(t.string);
    failure(() => new DeltaCodec(Texts, { context }).apply([], new DeltaCodec(Texts).diff([], [text])), "limit");
    const sender = new ReplicationSender(Texts);
    sender.update([text]);
    failure(() => new ReplicationReceiver(Texts, { context }).receive(sender.packetFor(1)), "limit");
  });
});
