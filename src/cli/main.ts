import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { escapeControls } from "../core/describe.js";
import type { SerializationOptions } from "../core/options.js";
import { errorCode } from "../node/atomic-write.js";
import { type FormatName, formatOfName, isJsonLines } from "../node/detect-format.js";
import { ModelError } from "../tools/errors.js";
import { convert } from "./convert.js";
import { parseDocument, readInput } from "./document.js";
import { inspect } from "./inspect.js";
import { writeOutput } from "./output.js";

const USAGE = `Usage:
  twinpack convert IN OUT   convert between JSON and MessagePack
  twinpack inspect FILE     show a tree with the bytes that each branch takes
  twinpack compile MODEL --out FILE [--check]
                            write the model's generated code, or check that FILE has it
  twinpack export MODEL --to lock|json-schema|csharp --out FILE
                            describe the model
  twinpack check MODEL LOCK list what would break the data of the lock's model

IN is recognized by its content, and may be a save or a stream. OUT gets the
format of its extension, or else the other one. Use - for standard input or output.

Options:
  --from json|msgpack   the format of the input
  --to json|msgpack     the format of the output
  --little-endian       read MessagePack from GameDevWare.Serialization 1.x
  --gamedevware         write what GameDevWare.Serialization 2.x reads
  --pretty              indent JSON
  --strict              accept only RFC 8259 JSON
  --depth N             levels that inspect shows (default 6)
  --items N             entries of each branch that inspect shows (default 30)
  --library NAME        for csharp: newtonsoft (default), gamedevware or messagepack
  --root NAME           for json-schema: the one export that files are of
  -h, --help            show this text
`;

class UsageError extends Error {}

function formatOption(value: string | undefined): FormatName | undefined {
  if (value === undefined || value === "json" || value === "msgpack") return value;
  throw new UsageError(`the format must be json or msgpack, not "${value}"`);
}

function countOption(value: string): number {
  if (/^\d+$/.test(value)) return Number(value);
  throw new UsageError(`"${value}" is not a count`);
}

function outputOption(model: string, output: string | undefined): string {
  if (!output) throw new UsageError("--out FILE is missing");
  if (resolve(output) === resolve(model)) throw new UsageError("--out names the model itself");
  return output;
}

/** The number of arguments of each command. */
const COMMANDS = new Map([
  ["convert", 2],
  ["inspect", 1],
  ["compile", 1],
  ["export", 1],
  ["check", 2],
]);

function choiceOption<T extends string>(flag: string, value: string | undefined, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new UsageError(`${flag} must be one of ${choices.join(", ")}`);
}

async function run(args: string[]): Promise<void> {
  const flag = { type: "boolean" } as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      from: { type: "string" },
      to: { type: "string" },
      depth: { type: "string", default: "6" },
      items: { type: "string", default: "30" },
      out: { type: "string" },
      check: flag,
      library: { type: "string", default: "newtonsoft" },
      root: { type: "string" },
      "little-endian": flag,
      gamedevware: flag,
      pretty: flag,
      strict: flag,
      help: { ...flag, short: "h" },
    },
  });
  const [command, input, output] = positionals;
  if (values.help || command === "help") return void process.stdout.write(USAGE);
  if (positionals.length - 1 !== COMMANDS.get(command))
    throw new UsageError(
      "expected `convert IN OUT`, `inspect FILE`, `compile MODEL`, `export MODEL` or `check MODEL LOCK`",
    );
  if (command !== "convert" && command !== "inspect") {
    // Loaded only here, since it starts a bundler.
    const { checkCommand, compileCommand, exportCommand } = await import("./model-commands.js");
    if (command === "check") process.exitCode = (await checkCommand(input, output)) ? 0 : 1;
    else if (command === "compile") await compileCommand(input, outputOption(input, values.out), values.check === true);
    else
      await exportCommand(input, outputOption(input, values.out), {
        to: choiceOption("--to", values.to, ["lock", "json-schema", "csharp"] as const),
        library: choiceOption("--library", values.library, ["newtonsoft", "gamedevware", "messagepack"] as const),
        root: values.root,
      });
    return;
  }
  const [from, to] = [formatOption(values.from), formatOption(values.to)];
  const limits = { depth: countOption(values.depth), items: countOption(values.items) };
  const options: SerializationOptions = {
    endianness: values["little-endian"] ? "little" : "big",
    dialect: values.gamedevware ? "gamedevware" : "standard",
    formatting: values.pretty && !isJsonLines(output ?? "") ? "indented" : "none",
    strict: values.strict,
    // `convert` has warnings of its own.
    losses: "ignore",
  };

  const document = parseDocument(await readInput(input), input, options, from);
  if (command === "inspect") return void process.stdout.write(`${inspect(document, limits).join("\n")}\n`);
  const format =
    to ??
    formatOfName(output) ??
    ((document.format === "json" && !document.save) || values["little-endian"] ? "msgpack" : "json");
  const { bytes, warnings } = convert(document, format, options);
  await writeOutput(output, bytes);
  for (const warning of warnings) console.error(`twinpack: warning: ${warning}`);
}

/** Runs the command line. A failure is one line and the exit code 1, or 2 for wrong usage. */
export async function main(args: string[]): Promise<void> {
  const report = (error: unknown): void => {
    const isUsage = error instanceof UsageError || !!errorCode(error)?.startsWith("ERR_PARSE_ARGS");
    console.error(`twinpack: ${escapeControls((error as Error).message)}${isUsage ? " (see twinpack --help)" : ""}`);
    process.exitCode = isUsage || error instanceof ModelError ? 2 : 1;
  };
  // A reader such as `head` may close the pipe when it has seen enough.
  process.stdout.on("error", (error) => errorCode(error) === "EPIPE" || report(error));
  await run(args).catch(report);
  // A model may have started a timer or a server.
  if (!/^(convert|inspect)$/.test(args[0])) process.stdout.write("", () => process.exit());
}
