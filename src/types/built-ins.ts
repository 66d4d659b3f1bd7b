import { ClassSerializer } from "../contracts/class-serializer.js";
import { contractOf, lineageOf, nativeName } from "../contracts/contract.js";
import { withReferences } from "../contracts/references.js";
import type { BuiltIns, SerializationContext } from "../core/context.js";
import { mismatch } from "../core/errors.js";
import { TypeSerializer } from "../core/type-serializer.js";
import type { Class, Type } from "../core/type.js";
import { DateTimeOffset } from "../values/date-time-offset.js";
import { Decimal } from "../values/decimal.js";
import { MsgPackExtension } from "../values/extension.js";
import { Guid } from "../values/guid.js";
import { TimeSpan } from "../values/time-span.js";
import { Uri } from "../values/uri.js";
import { Version } from "../values/version.js";
import { any, rawData } from "./any.js";
import { binaryClasses, binaryType } from "./binary.js";
import { array, set } from "./collections.js";
import { dateSerializer, dateTimeOffsetSerializer } from "./dates.js";
import { inferFieldType } from "./inference.js";
import { map } from "./maps.js";
import { boolean, number, string } from "./scalars.js";
import {
  decimalSerializer,
  extensionSerializer,
  guidSerializer,
  textSerializer,
  timeSpanSerializer,
  urlSerializer,
} from "./value-types.js";
import { defaultComponent, MATH_CLASSES, ownMathType } from "./vectors.js";
import { convert } from "./wrappers.js";

type Recipe = (context: SerializationContext) => Type;

interface SelfFormatting {
  readonly prototype: { toWire?(): unknown };
  fromWire?(wire: unknown): unknown;
}

let recipes: Map<Class, Recipe> | undefined;
const classesByTag = /* @__PURE__ */ new Map<string, Class>();

/** Made on first use: importing must touch nothing of the host. */
function builtInRecipes(): Map<Class, Recipe> {
  if (recipes) return recipes;
  const all = (recipes = new Map<Class, Recipe>([
    [Object, () => any],
    [Array, () => array(any)],
    [String, () => string],
    [Number, () => number],
    [Boolean, () => boolean],
  ]));
  // The names are spelled out because minifiers rename classes.
  const add = (name: string, type: Class, recipe: Recipe): void => {
    all.set(type, recipe);
    classesByTag.set(`$${name}`, type);
  };
  add("Map", Map, () => map(any, any));
  add("Set", Set, () => set(any));
  add("Date", Date, dateSerializer);
  add("DateTimeOffset", DateTimeOffset, dateTimeOffsetSerializer);
  add("TimeSpan", TimeSpan, timeSpanSerializer);
  add("Guid", Guid, guidSerializer);
  add("Decimal", Decimal, decimalSerializer);
  add("Uri", Uri, () => textSerializer(Uri, "a Uri", Uri.parse));
  add("Version", Version, () => textSerializer(Version, "a Version", Version.parse));
  add("MsgPackExtension", MsgPackExtension, (context) => extensionSerializer(context, MsgPackExtension));
  if (typeof URL === "function") add("URL", URL, urlSerializer);
  for (const type of binaryClasses()) add(type.name, type, (context) => binaryType(type, context));
  for (const [name, type] of Object.entries(MATH_CLASSES))
    add(name, type, (context) => ownMathType(type, defaultComponent(context)));
  return all;
}

function forClass(type: Class, context: SerializationContext): Type {
  const { mathRecipes, extensions } = context.registry;
  const { name, members, serializer } = contractOf(type);
  // On native platforms, Cocos hands out subclasses of its math classes.
  const engineClass =
    name || members.length || serializer ? type : lineageOf(type).find((ancestor) => mathRecipes.has(ancestor));
  const builtIn =
    mathRecipes.get(engineClass ?? type)?.(defaultComponent(context)) ?? builtInRecipes().get(type)?.(context);
  if (builtIn) return builtIn;
  const native = name || members.length || serializer ? undefined : nativeName(type);
  const local = native === "Array" ? Array : native === "Object" ? Object : classesByTag.get(`$${native}`);
  if (local) return local;
  if (extensions.some((extension) => extension.type === type)) return extensionSerializer(context, type);
  if (typeof serializer === "function" && serializer.prototype instanceof TypeSerializer)
    return new (serializer as new () => Type)();
  if (serializer) return serializer;
  const formatting = type as SelfFormatting;
  if (!formatting.prototype?.toWire || !formatting.fromWire) return new ClassSerializer(context, type);
  return convert<unknown, unknown>(any, {
    toWire: (value) =>
      value instanceof type ? (value as SelfFormatting["prototype"]).toWire?.() : mismatch(type.name, value),
    fromWire: (wire) => formatting.fromWire?.(wire),
  });
}

/** What every context falls back on. */
export const BUILT_INS: BuiltIns = {
  any,
  rawData,
  inferFieldType,
  forClass,
  classes: () => (builtInRecipes(), classesByTag),
  decorate: (serializer, { options }, type) =>
    options.references === "preserve" ? withReferences(serializer, type) : serializer,
};
