import { mismatch, toSerializationError } from "./errors.js";
import {
  type ContextOptions,
  DEFAULT_OPTIONS,
  mergeOptions,
  optionsIdentity,
  type ResolvedOptions,
} from "./options.js";
import { ClosureSerializer, TypeSerializer } from "./type-serializer.js";
import { type Class, type Type, TypeDefinition } from "./type.js";

/** Decides the serializer of a whole family of types. It may also answer with another type, or pass with `undefined`. */
export type SerializerFactory = (type: Type, context: SerializationContext) => Type | undefined | void;

/** A MessagePack extension type of your own. Formats without extensions write its bytes. */
export interface Extension<T = unknown> {
  /** The extension's type number, from 0 to 127. */
  readonly code: number;
  /** The class of its values. */
  readonly type: Class<T>;
  /** The data of a value. */
  encode(value: T): Uint8Array;
  /** The value of that data. */
  decode(data: Uint8Array): T;
}

/** Returns a faster serializer with the same behaviour, or the same one. */
export type Accelerator = (serializer: TypeSerializer, context: SerializationContext) => TypeSerializer;

/** @internal What the layer of types gives to the core, which imports none of them. */
export interface BuiltIns {
  /** The serializer of a class that nothing was registered for. */
  forClass(type: Class, context: SerializationContext): Type;
  /** Adds what the options ask of every serializer. */
  decorate(serializer: TypeSerializer, context: SerializationContext, type: Type): TypeSerializer;
  /** The built-in classes that `t.any` knows, by their `_type`. */
  classes(): ReadonlyMap<string, Class>;
  /** The type of a value for which none is given. */
  readonly any: Type;
  /** The type of data that no member describes. */
  readonly rawData: Type;
  /** The type of a field that has this default, and no declared type. */
  inferFieldType(example: unknown): Type;
}

/** What a context shares with those that per-call options derive from it. */
class Registry {
  readonly serializers = new Map<Type, Type>();
  readonly factories: SerializerFactory[] = [];
  readonly extensions: Extension[] = [];
  /** Registered classes that `t.any` knows by a name. */
  readonly names = new Map<string, Class>();
  /** For each engine class, its type with components of a given type. */
  readonly mathRecipes = new Map<Class, (component: Type<number>) => Type>();
  revision = 0;

  constructor(readonly builtIns: BuiltIns) {}
}

/** Options with a new function in each call would otherwise pile up. */
const MAX_DERIVED_CONTEXTS = 32;

const NO_OVERRIDES: unknown[] = /* @__PURE__ */ optionsIdentity({});

let globalRevision = 0;

/** Makes every context resolve its types again, because something that they all depend on has changed. */
export function invalidateContexts(): void {
  globalRevision++;
}

/** A registry of serializers, with default options. */
export class SerializationContext {
  /** The options in force. An absent one has its default. */
  options: ResolvedOptions;
  /** @internal */
  registry: Registry;
  /** @internal Set on a context that a format derived for its own use. */
  accelerator: Accelerator | undefined = undefined;
  private resolved = new WeakMap<Type, TypeSerializer>();
  private derived: [overrides: unknown[], context: SerializationContext][] = [];
  private cachedAt = -1;

  /** @internal The public class, which knows the built-in types, derives from this one. */
  constructor(builtIns: BuiltIns, options?: ContextOptions) {
    this.registry = new Registry(builtIns);
    this.options = mergeOptions(DEFAULT_OPTIONS, options);
  }

  /** Sets the serializer of `serializer.type`. */
  register(serializer: TypeSerializer): this {
    this.registry.serializers.set(serializer.type ?? mismatch("a serializer with a type", serializer), serializer);
    return this.changed();
  }

  /** Adds a factory, which is asked about every type that has no registered serializer. Later ones are asked first. */
  registerFactory(factory: SerializerFactory): this {
    this.registry.factories.unshift(factory);
    return this.changed();
  }

  /** Adds a MessagePack extension type. */
  registerExtension<T>(extension: Extension<T>): this {
    if ((extension.code & 127) !== extension.code) mismatch("an extension code from 0 to 127", extension.code);
    this.registry.extensions.unshift(extension);
    return this.changed();
  }

  /** Changes the default options. */
  configure(options: ContextOptions): this {
    this.options = mergeOptions(this.options, options);
    return this.changed();
  }

  /** The serializer that this context uses for a type. */
  serializerFor<T>(type: Type<T>): TypeSerializer<T> {
    this.dropOutdated();
    return (this.resolved.get(type) ?? this.resolve(type)) as TypeSerializer<T>;
  }

  /** @internal Changes whenever serializers resolved earlier may be out of date. */
  get revision(): number {
    return this.registry.revision + globalRevision;
  }

  /** @internal */
  changed(): this {
    this.registry.revision++;
    return this;
  }

  /** @internal The same registry with other options. Equal options give the same context, with its warm caches. */
  derive(overrides?: ContextOptions, accelerator?: Accelerator): SerializationContext {
    this.dropOutdated();
    const identity = overrides ? optionsIdentity(overrides) : NO_OVERRIDES;
    for (const [known, context] of this.derived) {
      if (context.accelerator !== accelerator) continue;
      if (known === identity || known.every((value, i) => value === identity[i])) return context;
    }
    const context = new (this.constructor as new () => SerializationContext)();
    context.registry = this.registry;
    context.options = mergeOptions(this.options, overrides);
    context.accelerator = accelerator;
    if (this.derived.push([identity, context]) > MAX_DERIVED_CONTEXTS) this.derived.shift();
    return context;
  }

  /** @internal Puts the format's fast path in front of a serializer. */
  accelerate(serializer: TypeSerializer): TypeSerializer {
    return this.accelerator?.(serializer, this) ?? serializer;
  }

  private dropOutdated(): void {
    if (this.cachedAt === this.revision) return;
    this.cachedAt = this.revision;
    this.resolved = new WeakMap();
    this.derived = [];
  }

  private resolve(type: Type): TypeSerializer {
    if (type instanceof TypeSerializer) return type;
    if (typeof type !== "function" && !(type instanceof TypeDefinition)) {
      mismatch("a type (across a circular import, use t.lazy)", type, "unsupported");
    }
    const { resolved } = this;
    // A type that contains itself finds this stand-in while it is being resolved.
    const placeholder = new ClosureSerializer<unknown>(
      {
        serialize: (writer, value) => serializer.serialize(writer, value),
        deserialize: (reader) => serializer.deserialize(reader),
        deserializeInto: (reader, target) => serializer.deserializeInto(reader, target),
      },
      { kind: "lazy", target: () => serializer },
    );
    let serializer: TypeSerializer;
    resolved.set(type, placeholder);
    try {
      serializer = this.build(type, true);
    } catch (error) {
      throw toSerializationError(error, "A type could not be resolved", "unsupported");
    } finally {
      resolved.delete(type);
    }
    resolved.set(type, serializer);
    return serializer;
  }

  private build(type: Class | TypeDefinition, askRegistry: boolean): TypeSerializer {
    const { builtIns } = this.registry;
    const chosen = askRegistry && this.registered(type);
    // A factory's answer is not offered to the factories again, or one that maps enums to enums would never end.
    if (chosen && chosen !== type)
      return chosen instanceof TypeSerializer
        ? chosen.shape
          ? chosen
          : builtIns.decorate(chosen, this, type)
        : this.build(chosen, false);
    const builtIn = type instanceof TypeDefinition ? type.resolve(this) : builtIns.forClass(type, this);
    if (!(builtIn instanceof TypeSerializer)) return this.serializerFor(builtIn);
    return builtIns.decorate(this.accelerate(builtIn), this, type);
  }

  /** @internal What a registered serializer or a factory makes of the type, if anything. */
  registered(type: Type): Type | undefined {
    let chosen: Type | undefined | void = this.registry.serializers.get(type);
    for (const factory of this.registry.factories) chosen ??= factory(type, this);
    return chosen || undefined;
  }
}
