import { fromPlain, plainContext } from "../api/plain.js";
import { toSerializationError } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import type { Type } from "../core/type.js";

/** A Standard Schema, version 1. */
export interface StandardSchema<T> {
  /** What the specification asks for. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    validate(
      data: unknown,
    ):
      | { readonly value: T; readonly issues?: undefined }
      | { readonly issues: readonly { message: string; path: (string | number)[] }[] };
    /** Never set: it carries the types for inference. */
    readonly types?: { readonly input: unknown; readonly output: T };
  };
}

/** The keys of a path such as `$.party[2]["first name"]`. */
function keysOf(path: string): (string | number)[] {
  return (path.match(/\.[\w$]+|\[\d+\]|\["(\\.|[^"\\])*"…?\]/g) ?? []).map((step) =>
    step[0] === "." ? step.slice(1) : JSON.parse(step.slice(1, -1).replace(/"…$/, '…"')),
  );
}

/** A type as a Standard Schema, for Colyseus' `validate`, tRPC and the like. It takes plain data, and gives the typed value. */
export function standardSchema<T>(type: Type<T>, options?: SerializationOptions): StandardSchema<T> {
  // A wrong option or type is the developer's fault, and must not pass for the data's.
  plainContext(options).serializerFor(type);
  return {
    "~standard": {
      version: 1,
      vendor: "twinpack",
      validate(data) {
        try {
          return { value: fromPlain(data, type, options) };
        } catch (error) {
          const { reason, path } = toSerializationError(error);
          return { issues: [{ message: reason, path: keysOf(path) }] };
        }
      },
    },
  };
}
