import { runnerFor } from "../../api/codec.js";
import { MSGPACK } from "../../api/msgpack.js";
import { classesNamed, derivesFrom, wireNameOf } from "../../contracts/contract.js";
import type { SerializationHooks } from "../../contracts/model.js";
import { typeInformationOf } from "../../contracts/tagging.js";
import type { SerializationContext } from "../../core/context.js";
import { mismatch } from "../../core/errors.js";
import { Key } from "../../core/key.js";
import { writeRoot } from "../../core/losses.js";
import type { SerializationOptions } from "../../core/options.js";
import { isObject, isPlainObject } from "../../core/properties.js";
import { admits, isNumeric, isPrimitive, type ObjectPlan, type Tag, unwrapped } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import type { Class } from "../../core/type.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import { MsgPackWriter } from "../../msgpack/writer.js";
import { any } from "../../types/any.js";
import { binaryClasses } from "../../types/binary.js";
import { string } from "../../types/scalars.js";
import { isXyzw } from "../../types/vectors.js";
import { deltaOptions } from "../delta.js";
import { checkId } from "../differs.js";
import { failToFit, readByte } from "../patch-io.js";
import { CellsForm, TypedArrayForm } from "./cells-forms.js";
import { arrayContainer, type Container, dictionaryContainer, SET_CONTAINER } from "./containers.js";
import { AbsentForm, PrimitiveForm, WholeForm } from "./leaf-forms.js";
import { ListForm } from "./list-form.js";
import { ALL, Branch, type Form, type Intake, Node, type Output, type Pass, type Place, type Shared } from "./node.js";
import { ObjectForm } from "./object-form.js";
import { Rules } from "./rules.js";
import { VectorForm } from "./vector-form.js";

// A new value begins with an odd byte that says its form: twice its code, and one.
const [ABSENT, WHOLE, DECLARED, NAMED, PRIMITIVE, CELLS, LIST, RECORD] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Whether the members are all there is to the objects of a plan, on both ends. */
function isSentByMembers(plan: ObjectPlan): boolean {
  return plan.writesOnlyMembers && !(plan.class.prototype as SerializationHooks).onDeserializeMember;
}

class LeafPlace implements Place {
  constructor(private readonly form: PrimitiveForm) {}

  scan(node: Node | undefined, value: unknown, pass: Pass, isElement?: boolean): Node {
    const target = node ?? new (isElement ? Branch : Node)(this.form, pass.now);
    this.form.scan(target, value, pass);
    return target;
  }

  write(node: Node, out: Output): void {
    this.form.put(out.writer, node.value);
  }

  read(node: Node | undefined, intake: Intake, isElement?: boolean): Node {
    const target = node ?? new (isElement ? Branch : Node)(this.form, intake.now);
    this.form.read(target, intake);
    return target;
  }
}

/** A place whose values may be of several forms: null or not, one subclass or another. */
class ChoicePlace implements Place {
  private readonly inner: TypeSerializer;
  private readonly mayBeAbsent: boolean;
  private readonly checks: ((value: unknown) => void)[] = [];
  private readonly byCode: (Form | undefined)[] = [];
  private readonly byTag = new Map<unknown, Form>();

  constructor(
    private readonly serializer: TypeSerializer,
    private readonly shadow: Shadow,
  ) {
    this.inner = unwrapped(serializer);
    this.mayBeAbsent = admits(serializer, "optional");
    for (
      let { shape } = serializer;
      shape && shape !== this.inner.shape;
      { shape } = shape.kind === "lazy" ? shape.target() : (shape.parts as TypeSerializer[])[0]
    )
      if (shape.kind === "check") this.checks.push(shape.verify);
  }

  scan(node: Node | undefined, value: unknown, pass: Pass, isElement?: boolean): Node {
    const quick = node?.form.quick;
    let members = ALL;
    if (quick && typeof value === "object" && value) {
      const branch = node as Branch;
      // A list may have made the check already, on this very object.
      members = branch.dirty && value === branch.source ? branch.dirty : branch.dirty | quick(value, branch, true);
      branch.dirty = 0;
    }
    if (pass.isThorough) {
      quick?.(Object(value), node as Branch, true);
      members = ALL;
    }
    const form = members === ALL ? this.formOf(value) : (node as Node).form;
    const target = node?.form === form ? node : this.create(form, pass, isElement);
    target.source = value;
    if (!members) return target;
    // The quick check has to see what is scanned now, or it could miss a change back to what it saw before.
    if (target !== node) form.quick?.(value as object, target as Branch, true);
    form.scan(target, value, pass, members);
    if (this.checks.length && target.stamp === pass.now) for (const verify of this.checks) verify(value);
    return target;
  }

  write(node: Node, out: Output, base: number): void {
    const { form } = node;
    const isWhole = out.isAfter(node.born, base) || form.isAlwaysWhole;
    if (isWhole) for (const byte of form.prefix) out.writer.writeByte(byte);
    form.write(node, out, isWhole ? 0 : base);
  }

  read(node: Node | undefined, intake: Intake, isElement?: boolean): Node {
    const { reader } = intake;
    const isWhole = (reader.bytes[reader.pos] & 1) === 1;
    const form = isWhole ? this.readForm(reader) : node && !node.form.isAlwaysWhole ? node.form : failToFit();
    const target = node?.form === form ? node : this.create(form, intake, isElement);
    if (node && target !== node) intake.dropped.push(node);
    form.read(target, intake, isWhole);
    return target;
  }

  private create(form: Form, { now }: Pass, isElement?: boolean): Node {
    return new (isElement || !form.isAlwaysWhole ? Branch : Node)(form, now);
  }

  private formOf(value: unknown): Form {
    const { shape } = this.inner;
    if (value === undefined && this.mayBeAbsent) return this.coded(ABSENT);
    if (shape?.kind === "any") return this.formOfAny(value);
    if (!isObject(value) || (shape?.kind === "object" && Array.isArray(value))) return this.coded(WHOLE);
    if (shape?.kind === "keyedUnion") {
      const index = shape.indexOf(value);
      const part = unwrapped(shape.parts[index]).shape;
      return part?.kind === "object" && value.constructor === part.plan.class
        ? this.named(shape.keys[index])
        : this.coded(WHOLE);
    }
    const variants = shape?.kind === "object" || shape?.kind === "union" ? shape.variants : undefined;
    const variant = variants?.select(value);
    if (!variant || (shape?.kind === "object" && variant.shape?.kind === "object" && variant.shape.plan === shape.plan))
      return this.coded(DECLARED);
    const tag = variant.shape?.kind === "object" ? variant.shape.plan.tag : undefined;
    return tag ? this.named(tag.value) : this.coded(WHOLE);
  }

  private formOfAny(value: unknown): Form {
    const isSimple = (item: unknown): boolean => typeof item !== "object" || item === null;
    if (isSimple(value)) return this.coded(PRIMITIVE);
    if (isPlainObject(value)) return this.coded(RECORD);
    if (Array.isArray(value) && value.constructor === Array)
      return this.coded(value.length && value.every(isSimple) ? CELLS : LIST);
    const type: Class = (value as object).constructor;
    const { context } = this.shadow;
    const name = typeInformationOf(context) === "never" ? undefined : wireNameOf(type);
    return name !== undefined && context.serializerFor(type).shape?.kind === "object"
      ? this.named(name)
      : this.coded(WHOLE);
  }

  private readForm(reader: MsgPackReader): Form {
    const code = readByte(reader) >> 1;
    const isAny = this.inner.shape?.kind === "any";
    if (code > RECORD || (isAny ? code === DECLARED : code > NAMED) || (code === ABSENT && !this.mayBeAbsent))
      failToFit();
    if (code !== NAMED) return this.coded(code);
    const kind = reader.peek();
    return this.named(
      kind === "boolean" ? reader.readBoolean() : kind === "number" ? reader.readNumber() : reader.readString(),
    );
  }

  private coded(code: number): Form {
    return (this.byCode[code] ??= Object.assign(this.makeForm(code), { prefix: [2 * code + 1] }));
  }

  private named(tag: Tag): Form {
    const known = this.byTag.get(tag);
    if (known) return known;
    const { shape } = this.inner;
    const { context } = this.shadow;
    let variant: TypeSerializer | undefined;
    if (shape?.kind === "keyedUnion")
      variant = shape.keys.includes(tag as number)
        ? unwrapped(shape.parts[shape.keys.indexOf(tag as number)])
        : undefined;
    else if (shape?.kind === "union") {
      const found = shape.variants.all().find(([name]) => name === String(tag))?.[1];
      variant =
        found?.shape?.kind === "object" ? found.shape.plan.withTag(new Key(shape.variants.key), tag) : undefined;
    } else {
      const declared = shape?.kind === "object" ? shape : undefined;
      const type = classesNamed(String(tag)).find(
        (it) => shape?.kind === "any" || (declared?.variants && derivesFrom(it, declared.plan.class)),
      );
      variant =
        type && (declared?.variants?.select(Object.create(type.prototype as object)) ?? context.serializerFor(type));
    }
    if (variant?.shape?.kind !== "object") return mismatch("a variant of the declared type", tag, "unknown-type");
    const form = this.objectForm(variant, variant.shape.plan, shape?.kind === "union" ? this.serializer : variant);
    form.prefix = [2 * NAMED + 1].concat(Array.from(this.shadow.encode(context.serializerFor(any), tag)));
    this.byTag.set(tag, form);
    return form;
  }

  private objectForm(serializer: TypeSerializer, plan: ObjectPlan, whole: TypeSerializer): Form {
    const { shadow } = this;
    if (!isSentByMembers(plan)) return new WholeForm(whole, shadow, plan);
    if (isXyzw(plan) && plan.members.every((member) => isNumeric(member.serializer)))
      return new VectorForm(serializer, plan, shadow);
    const form = new ObjectForm(serializer, plan, shadow);
    shadow.objectForms.push(form);
    return form;
  }

  private makeForm(code: number): Form {
    const { serializer, inner, shadow } = this;
    const { shape } = inner;
    // The serializer says what is wrong with a value.
    const check = (value: unknown): void => void shadow.encode(serializer, value);
    const list = (container: Container, parts: readonly TypeSerializer[], keys?: TypeSerializer): Form =>
      new ListForm(container, parts, keys, shadow, check, shape?.kind === "tuple");
    if (code === ABSENT) return new AbsentForm();
    if (code === PRIMITIVE) return new PrimitiveForm(inner, shadow);
    if (code === CELLS) return new CellsForm(new PrimitiveForm(inner, shadow), check);
    if (code === LIST) return list(arrayContainer(), [inner]);
    if (code === RECORD) return list(dictionaryContainer(true, true), [inner], shadow.context.serializerFor(string));
    if (code === WHOLE) return new WholeForm(serializer, shadow);
    switch (shape?.kind) {
      case "object":
        return this.objectForm(inner, shape.plan, inner);
      case "array":
        return isPrimitive(shape.parts[0])
          ? new CellsForm(new PrimitiveForm(shape.parts[0], shadow), check)
          : list(arrayContainer(checkId(shape.id, shape.parts[0])), shape.parts);
      case "tuple":
        return list(arrayContainer(undefined, shape.parts.length), shape.parts);
      case "set":
        return list(SET_CONTAINER, shape.parts);
      case "map":
      case "record":
        return list(dictionaryContainer(shape.kind === "record"), [shape.parts[1]], shape.parts[0]);
      case "leaf": {
        const type =
          shape.name === "bytes"
            ? Uint8Array
            : binaryClasses().find(({ name }) => name === shape.name && name !== "ArrayBuffer");
        if (type) return new TypedArrayForm(type as Uint8ArrayConstructor, check);
      }
    }
    return new WholeForm(serializer, shadow);
  }
}

/** The places of one sender's or receiver's shadow. */
export class Shadow implements Shared {
  readonly context: SerializationContext;
  readonly rules: Rules = new Rules();
  readonly objectForms: ObjectForm[] = [];
  nextUid = 0;
  private readonly places = new Map<TypeSerializer, Place>();
  private readonly scratch: MsgPackWriter;

  constructor(options: SerializationOptions) {
    this.context = runnerFor(MSGPACK, deltaOptions(options)).context;
    this.scratch = new MsgPackWriter(this.context);
  }

  placeOf(given: TypeSerializer): Place {
    const serializer = given.shape?.kind === "lazy" ? given.shape.target() : given;
    let place = this.places.get(serializer);
    if (!place) {
      place = isPrimitive(serializer)
        ? new LeafPlace(new PrimitiveForm(serializer, this))
        : new ChoicePlace(serializer, this);
      this.places.set(serializer, place);
    }
    return place;
  }

  encode(serializer: TypeSerializer, value: unknown): Uint8Array {
    const { scratch } = this;
    scratch.reset();
    writeRoot(scratch, serializer, value);
    return scratch.output();
  }
}
