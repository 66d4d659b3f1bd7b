import { baseContext } from "../api/context.js";
import type { SerializationOptions } from "../core/options.js";

/** 1 MiB. */
const MAX_PACKET_SIZE = 1048576;

/** The options with the defaults that suit packets: the compact layout, and a small size limit. */
export function packetOptions(options: SerializationOptions = {}): SerializationOptions {
  const context = baseContext(options);
  const { limits } = options;
  return {
    ...options,
    layout: options.layout ?? "compact",
    limits: {
      ...limits,
      // A getter, since the context may be configured later. One that allows large saves does not widen packets.
      get maxBytes() {
        return limits?.maxBytes ?? Math.min(context.options.limits.maxBytes, MAX_PACKET_SIZE);
      },
    },
  };
}
