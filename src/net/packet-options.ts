import type { SerializationOptions } from "../core/options.js";

/** 1 MiB. */
const MAX_PACKET_SIZE = 1048576;

/** The options with the defaults that suit packets: the compact layout, and a small size limit. */
export function packetOptions(options: SerializationOptions = {}): SerializationOptions {
  return {
    ...options,
    layout: options.layout ?? "compact",
    limits: { ...options.limits, maxBytes: options.limits?.maxBytes ?? MAX_PACKET_SIZE },
  };
}
