import { failOnExotic, hiddenStateOf, refuseExotic, reportHiddenState } from "../contracts/audit.js";
import { classesNamed, contractOf, lineageOf, nativeName, wireNameOf } from "../contracts/contract.js";
import { withoutReferences } from "../contracts/references.js";
import { qualifiedName, tagged, typeInformationOf } from "../contracts/tagging.js";
import { builtInName } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { TYPE_KEY } from "../core/envelope.js";
import { reportLoss } from "../core/losses.js";
import { type Fields, isPlainObject } from "../core/properties.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Class, Type } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { extensionOf, MsgPackExtension } from "../values/extension.js";

/** Decides how `t.any` writes the instances of each class, and which class a `_type` in it names. */
export class AnyClasses {
  /** Whether built-in classes get their `$` names. C# would fail on those, so its dialect has none. */
  readonly tagsBuiltIns: boolean;
  private readonly inText = new Map<Class, TypeSerializer | undefined>();
  private readonly inBinary = new Map<Class, TypeSerializer | undefined>();
  /** The classes that get no `_type`, each with its private state that is not written either. */
  private readonly unnamed = new Map<Class, string[]>();
  private readonly withTag = new Map<Type, Map<string, TypeSerializer>>();

  constructor(private readonly context: SerializationContext) {
    this.tagsBuiltIns = typeInformationOf(context) !== "never" && context.options.dialect !== "gamedevware";
  }

  /** The serializer of an instance, or `undefined` if it is written as plain fields. */
  forInstance(value: object, isText: boolean): TypeSerializer | undefined {
    const type: Class = Object.getPrototypeOf(value).constructor;
    const known = isText ? this.inText : this.inBinary;
    if (!known.has(type)) known.set(type, this.choose(type, value, isText));
    return known.get(type);
  }

  /** Reports an instance that is written without the name of its class. */
  reportUnnamed(writer: Writer, value: Fields): void {
    const type: Class = Object.getPrototypeOf(value).constructor;
    const { losses = "warn" } = this.context.options;
    const hidden = this.unnamed.get(type);
    if (!hidden || losses === "ignore") return;
    for (const name of hidden) reportHiddenState(writer, value, name);
    // The reader of a call with no type may still name the class, and "never" asks for just this.
    const isExpected = writer.root?.shape?.kind === "any" || typeInformationOf(this.context) === "never";
    if (losses === "warn" && isExpected) return;
    reportLoss(
      writer,
      value,
      `A ${type.name} will read back as plain data; declare its type here, or name it with @dataContract or defineContract`,
    );
  }

  /** The fields to write for an instance that has no serializer. */
  storedFields(value: Fields): string[] {
    return Object.keys(value).filter((field) => typeof value[field] !== "function");
  }

  /** Whether the value is an instance of a class that is stored by its members. */
  isDescribedByMembers(value: object): boolean {
    if (isPlainObject(value) || Array.isArray(value)) return false;
    const type = value.constructor as Class;
    return (
      !extensionOf(this.context, value) &&
      (!this.builtInName(type) || this.context.serializerFor(type).shape?.kind === "object")
    );
  }

  /** The serializer of the class that a `_type` names, if it names one. */
  named(tag: string): TypeSerializer | undefined {
    if (tag[0] !== "$") {
      const [type] = classesNamed(tag);
      return type && this.tagged(type, wireNameOf(type) ?? "");
    }
    // An engine's class is `$Vector3:engine`. Without that engine, another's class or twinpack's own takes its place.
    const { names, builtIns } = this.context.registry;
    const [base] = tag.split(":", 1);
    const name =
      names.has(tag) || base === tag
        ? tag
        : (Array.from(names.keys()).find((known) => known.startsWith(`${base}:`)) ?? base);
    const type = names.get(name) ?? builtIns.classes().get(name);
    return type && this.tagged(type, name);
  }

  private choose(type: Class, value: object, isText: boolean): TypeSerializer | undefined {
    const { context } = this;
    const wireName = wireNameOf(type);
    const unnamed = (base: Class): TypeSerializer => (this.unnamed.set(type, []), this.bare(base));
    if (wireName !== undefined)
      return typeInformationOf(context) === "never" ? unnamed(type) : this.tagged(type, qualifiedName(context, type));
    const extension = extensionOf(context, value);
    const builtIn = extension ? (["$MsgPackExtension", extension.type] as const) : this.builtInName(type);
    if (builtIn) {
      const [name, base] = builtIn;
      const isNative =
        name === "$MsgPackExtension" || base === Uint8Array || (base === Date && !context.options.dateFormat);
      const comesBack = !isText && isNative && (base === MsgPackExtension || !context.registered(base));
      return comesBack ? this.bare(base) : this.tagsBuiltIns ? this.tagged(base, name) : unnamed(base);
    }
    const { members, ignored, serializer } = contractOf(type);
    const hooks = ["toWire", "onSerializing", "onSerialized"].some((method) => method in value);
    if (members.length || ignored.size || serializer || hooks || context.registered(type)) return unnamed(type);
    refuseExotic(type);
    if (/Generator$|Iterator$/.test(builtInName(value))) failOnExotic(builtInName(value));
    this.unnamed.set(type, hiddenStateOf(value as Fields));
    return undefined;
  }

  /** The built-in or engine class that this one is or derives from, with its name. */
  private builtInName(type: Class): readonly [string, Class] | undefined {
    const { names, builtIns } = this.context.registry;
    const known = Array.from(names).concat(Array.from(builtIns.classes()));
    return lineageOf(type)
      .map((ancestor) =>
        known.find(([name, candidate]) => candidate === ancestor || name === `$${nativeName(ancestor)}`),
      )
      .find(Boolean);
  }

  private bare(type: Class): TypeSerializer {
    return withoutReferences(this.context.serializerFor(type));
  }

  private tagged(type: Class, name: string): TypeSerializer {
    const byName = this.withTag.get(type) ?? new Map<string, TypeSerializer>();
    if (!byName.has(name)) this.withTag.set(type, byName.set(name, tagged(this.context, type, TYPE_KEY, name)));
    return byName.get(name) as TypeSerializer;
  }
}
