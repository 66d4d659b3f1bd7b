import type { SerializationContext } from "../core/context.js";
import { TYPE_KEY } from "../core/envelope.js";
import { fail } from "../core/errors.js";
import { type Fields, isObject } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Shape, Variants } from "../core/shape.js";
import { TypeSerializer } from "../core/type-serializer.js";
import type { Class } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { classSource, failOnTag } from "./class-source.js";
import { classesNamed, derivesFrom, lineageOf, namedSubclasses, wireNameOf } from "./contract.js";
import { ObjectSerializer, type Plan } from "./members-serializer.js";
import { withoutReferences } from "./references.js";
import { peekTag, qualifiedName, tagged, typeInformationOf } from "./tagging.js";
import { writeObject } from "./write-members.js";

/** Where a class is declared: picks the serializer of the actual class, by the value or by `_type`. */
export class ClassSerializer extends TypeSerializer<unknown> implements Variants {
  /** @internal */
  declare readonly shape: Shape;
  readonly key: string = TYPE_KEY.text;
  readonly areSeveral: boolean;
  private readonly name: string | undefined;
  private readonly plan: Plan;
  private readonly exact: TypeSerializer;
  private readonly byClass = new Map<Class, TypeSerializer>();
  /** Only names that were declared go in, so input cannot make it grow. */
  private readonly byName = new Map<string, TypeSerializer>();

  constructor(
    private readonly context: SerializationContext,
    private readonly declared: Class,
  ) {
    super();
    const mode = typeInformationOf(context);
    const name = (this.name = wireNameOf(declared));
    const tag =
      mode === "always" && name !== undefined ? { key: TYPE_KEY, value: qualifiedName(context, declared) } : undefined;
    const exact = new ObjectSerializer(context, classSource(context, declared), tag);
    this.plan = exact.plan;
    this.areSeveral = mode !== "never" && namedSubclasses(declared).length > 0;
    // With one variant, this serializer gets the fast path itself.
    this.exact = this.areSeveral ? context.accelerate(exact) : exact;
    this.shape = { kind: "object", plan: exact.plan, variants: this };
  }

  serialize(writer: Writer, value: unknown): void {
    const serializer = this.select(value);
    if (serializer === this.exact && !(value instanceof this.declared) && this.isReloaded(value))
      writeObject(writer, this.plan, value as Fields);
    else serializer.serialize(writer, value);
  }

  deserialize(reader: Reader): unknown {
    return (this.findVariant(reader) ?? this.exact).deserialize(reader);
  }

  override deserializeInto(reader: Reader, target: unknown): unknown {
    // Untagged input means the declared class, unless tags are off, or the caller has asked to fill this very object.
    const followsTarget =
      target instanceof this.declared && (!reader.depth || typeInformationOf(this.context) === "never");
    const serializer =
      this.findVariant(reader) ??
      (followsTarget ? this.untagged(Object.getPrototypeOf(target).constructor) : this.exact);
    return serializer.deserializeInto(reader, target);
  }

  select(value: unknown): TypeSerializer {
    const prototype = isObject(value) && Object.getPrototypeOf(value);
    if (!prototype || prototype === this.declared.prototype || prototype === Object.prototype) return this.exact;
    const type: Class = prototype.constructor;
    let serializer = this.byClass.get(type);
    if (!serializer) this.byClass.set(type, (serializer = this.variantOf(type)));
    return serializer;
  }

  all(): [string, TypeSerializer][] {
    const subclasses = this.areSeveral ? namedSubclasses(this.declared) : [];
    return subclasses.map((type): [string, TypeSerializer] => [wireNameOf(type) ?? "", this.variantOf(type)]);
  }

  /** Whether the value's class, or an ancestor, is another load of the declared class. */
  private isReloaded(value: unknown): boolean {
    return isObject(value) && this.descendsByName(Object.getPrototypeOf(value)?.constructor ?? Object);
  }

  private descendsByName(type: Class): boolean {
    return this.name !== undefined && lineageOf(type).some((ancestor) => wireNameOf(ancestor) === this.name);
  }

  private variantOf(type: Class): TypeSerializer {
    const { context, declared } = this;
    const name = wireNameOf(type);
    // The exact serializer takes an object literal, and refuses an unrelated class.
    if (!(derivesFrom(type, declared) || this.descendsByName(type)) || (name !== undefined && name === this.name))
      return this.exact;
    if (typeInformationOf(context) === "never") return this.untagged(type);
    if (name !== undefined) return tagged(context, type, TYPE_KEY, qualifiedName(context, type));
    // A create function that sees the data can tell the subclass without a name.
    if (this.plan.needsData) return this.untagged(type);
    fail(
      "unknown-type",
      `${type.name} has no wire name, so it would read back as ${declared.name}; add @dataContract("${type.name}") or defineContract(${type.name}, { name })`,
    );
  }

  private untagged(type: Class): TypeSerializer {
    return type === this.declared ? this.exact : withoutReferences(this.context.serializerFor(type));
  }

  private findVariant(reader: Reader): TypeSerializer | undefined {
    const tag = this.areSeveral ? peekTag(reader, TYPE_KEY) : undefined;
    return tag === undefined ? undefined : (this.byName.get(tag) ?? this.variantNamed(tag));
  }

  private variantNamed(tag: string): TypeSerializer | undefined {
    const type = classesNamed(tag).find((candidate) => derivesFrom(candidate, this.declared));
    if (!type) return this.name === undefined ? undefined : failOnTag(tag, this.name);
    const serializer = this.select(Object.create(type.prototype as object));
    if (tag === qualifiedName(this.context, type)) this.byName.set(tag, serializer);
    return serializer;
  }
}
