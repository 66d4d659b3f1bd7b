import { transform } from "esbuild";
import { plainContext } from "../api/plain.js";
import { aheadOfTime } from "../compile/generators/source.js";
import { giveUp } from "../compile/host-json/converter.js";
import { FromDataConverters } from "../compile/host-json/from-data.js";
import { ToDataConverters } from "../compile/host-json/to-data.js";
import { isMostlyFloat32, JSON_PATHS } from "../compile/json.js";
import { MSGPACK_PATHS } from "../compile/msgpack.js";
import { keyOfSource } from "../compiled/source-key.js";
import { wireNameOf } from "../contracts/contract.js";
import { qualifiedName, tagged } from "../contracts/tagging.js";
import { invalidateContexts } from "../core/context.js";
import { escapeControls } from "../core/describe.js";
import { TYPE_KEY } from "../core/envelope.js";
import type { SerializationOptions } from "../core/options.js";
import { reachableFrom } from "../core/reachable.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Class, Type } from "../core/type.js";
import { quickCheckOf } from "../net/replication/quick-check.js";
import type { Model } from "./model.js";

/** Generated code by its key, with what it is for. */
export type Generated = Map<string, { readonly source: string; readonly title: string }>;

/** A union of plain objects writes a tag such as `1` or `true` as the value has it, which no type says. */
function withOtherTags({ shape }: TypeSerializer): TypeSerializer[] {
  const tag = shape?.kind === "object" && shape.plan.tag;
  const isOther = tag && typeof tag.value === "string" && /^(true|false|-?\d+(\.\d+)?)$/.test(tag.value);
  return isOther ? [shape.plan.withTag(tag.key, JSON.parse(tag.value as string))] : [];
}

/** Asks the generators for all that a game can need of one type with these options. */
function generateAll(type: Type, options: SerializationOptions): void {
  const context = plainContext(options);
  if (context.options.references === "preserve") return;
  const root = context.serializerFor(type);
  const name = typeof type === "function" ? wireNameOf(type) : undefined;
  // Inside `t.any`, an instance has its name.
  const named = name === undefined ? [] : [tagged(context, type, TYPE_KEY, qualifiedName(context, type as Class))];
  const hasOwnText = isMostlyFloat32(root);
  for (const serializer of Array.from(reachableFrom([root, ...named])).flatMap((it) => [it, ...withOtherTags(it)])) {
    if (serializer.shape?.kind !== "object") continue;
    MSGPACK_PATHS.write(serializer, context);
    for (const inPlace of [false, true]) MSGPACK_PATHS.read?.(serializer, context, inPlace);
    quickCheckOf(serializer.shape.plan, context);
    if (hasOwnText) {
      JSON_PATHS.write(serializer, context);
      JSON_PATHS.read?.(serializer, context, false);
    }
    for (const converters of [new ToDataConverters(context), new FromDataConverters(context)])
      converters.of(serializer);
  }
}

/** All the code that is generated for a model. It comes from the same generators as at run time. */
export function generateModel({ roots, contexts }: Model): Generated {
  const generated: Generated = new Map();
  const { find } = aheadOfTime;
  aheadOfTime.find = (source, title) => {
    generated.set(keyOfSource(source), { source, title });
    return () => giveUp;
  };
  try {
    for (const { type, options } of roots)
      for (const context of options.context ? [options.context] : [undefined, ...contexts])
        for (const layout of ["map", "compact"] as const) generateAll(type, { ...options, context, layout });
  } finally {
    aheadOfTime.find = find;
    invalidateContexts();
  }
  return generated;
}

/** The text of the module that registers the code. */
export async function compiledModule(generated: Generated, isCommonJs: boolean): Promise<string> {
  const entries = await Promise.all(
    Array.from(generated, async ([key, { source, title }]) => {
      const { code } = await transform(`code.${key} = ${source};`, { charset: "ascii" });
      return `// To ${escapeControls(title)}\n${code}`;
    }),
  );
  return [
    "// @ts-nocheck\n/* eslint-disable */\n// Written by `twinpack compile`. Import it once, before the first use of a type.",
    isCommonJs
      ? 'const { registerCompiled } = require("twinpack/compiled");'
      : 'import { registerCompiled } from "twinpack/compiled";',
    "const code = {};\n",
    ...entries,
    "registerCompiled(code);\n",
  ].join("\n");
}

/** What is wrong with a compiled file, if anything. It may have been formatted anew. */
export function stalenessOf(text: string, generated: Generated): string | undefined {
  const keys = new Set(text.match(/\bcode_\w+_\w+_\w+/g));
  const [, missing] = Array.from(generated).find(([key]) => !keys.has(key)) ?? [];
  if (missing) return `it has no code to ${missing.title}`;
  return keys.size > generated.size ? "it has code that the model no longer needs" : undefined;
}
