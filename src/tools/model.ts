import { plainContext } from "../api/plain.js";
import { contractOf } from "../contracts/contract.js";
import { SerializationContext } from "../core/context.js";
import { finishError } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import { type Fields, isPlainObject } from "../core/properties.js";
import { reachableFrom } from "../core/reachable.js";
import { TypeSerializer } from "../core/type-serializer.js";
import { type Class, type Type, TypeDefinition } from "../core/type.js";
import { Protocol } from "../net/protocol.js";
import { SaveFormat } from "../save/format.js";
import { ModelError } from "./errors.js";
import { runModule } from "./run-module.js";

/** One type that a model exports, by itself or in a format. */
export interface Root {
  /** The name of the export. */
  readonly name: string;
  readonly type: Type;
  readonly options: SerializationOptions;
  /** The versions that its `SaveFormat` reads. */
  readonly versions?: { readonly oldest: number; readonly current: number };
  /** Its id in a `Protocol`. */
  readonly messageId?: number;
}

/** What a module exports that twinpack knows. */
export interface Model {
  readonly roots: readonly Root[];
  readonly contexts: readonly SerializationContext[];
}

/** A class with no contract may be anything, such as a scene, so it counts only if it could be stored. */
function isStoredClass(value: unknown): value is Class {
  if (typeof value !== "function" || !value.prototype) return false;
  const { name, members, serializer, create } = contractOf(value);
  if (name || members.length || serializer || create) return true;
  if (!/^class\b/.test(String(value)) || value.prototype instanceof TypeSerializer) return false;
  try {
    const { shape } = plainContext().serializerFor(value);
    return shape?.kind !== "object" || shape.plan.members.length > 0;
  } catch {
    return false;
  }
}

function rootsOf(name: string, value: unknown): Root[] {
  if (value instanceof SaveFormat)
    return [
      { name, type: value.type, options: value.options, versions: { oldest: value.oldest, current: value.version } },
    ];
  if (value instanceof Protocol)
    return Array.from(value.types, ([messageId, type]) => ({ name, type, options: value.options, messageId }));
  const isType = value instanceof TypeDefinition || value instanceof TypeSerializer || isStoredClass(value);
  return isType ? [{ name, type: value as Type, options: {} }] : [];
}

/** The model among a module's exports, in the order of their names. */
export function modelOf(exported: Fields): Model {
  // A CommonJS module has all of its exports under `default`.
  const all = Object.entries({ ...(isPlainObject(exported.default) && exported.default), ...exported }).sort(
    ([a], [b]) => (a < b ? -1 : 1),
  );
  return {
    roots: all.flatMap(([name, value]) => rootsOf(name, value)),
    contexts: all.map(([, value]) => value).filter((value) => value instanceof SerializationContext),
  };
}

/** Loads a model, and resolves all of its types, so that a fault in one shows here. */
export async function loadModel(path: string, output?: string): Promise<Model> {
  const model = modelOf(await runModule(path, output));
  if (!model.roots.length) throw new ModelError(`${path} exports no type, SaveFormat or Protocol`);
  for (const { name, type, options } of model.roots) {
    try {
      reachableFrom([plainContext(options).serializerFor(type)]);
    } catch (error) {
      throw new ModelError(`cannot load ${path}: ${name}: ${finishError(error).message}`);
    }
  }
  return model;
}
