import { build, type BuildOptions, type Message, type Plugin } from "esbuild";
import { mkdtemp, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Fields } from "../core/properties.js";
import { cocosStandIn } from "./cocos-stand-in.js";
import { ModelError } from "./errors.js";

/** The global through which the bundle gets the modules that it must share with this program. */
const SHARED = "__twinpackSharedModules";
const OF_COCOS = /^(cc(\/.*)?|cce:.*)$/;

/** Contracts are registered in the module, so the model has to use this very copy of twinpack. */
async function sharedModule(name: string): Promise<unknown> {
  if (OF_COCOS.test(name)) return name === "cc" ? cocosStandIn() : {};
  // The file that is about to be written must not decide what is written.
  return name === "twinpack/compiled" ? { registerCompiled: () => undefined } : import(name);
}

function sharing(modules: Fields, output: string | undefined): Plugin {
  const withoutExtension = (path: string): string => path.replace(/\.[cm]?[jt]s$/, "");
  return {
    name: "shared-modules",
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData || kind === "entry-point") return undefined;
        if (output && withoutExtension(resolve(resolveDir, path)) === withoutExtension(resolve(output)))
          return { path: "twinpack/compiled", namespace: "shared" };
        const isTwinpack = /^twinpack(\/|$)/.test(path);
        const found = isTwinpack ? undefined : await bundler.resolve(path, { kind, resolveDir, pluginData: true });
        if (!found || (found.errors.length && OF_COCOS.test(path))) return { path, namespace: "shared" };
        // Node loads a package itself, which is quicker and keeps native add-ons working.
        if (!/[\\/]node_modules[\\/].*\.([cm]?js|node)$/.test(found.path)) return undefined;
        return { path: kind === "require-call" ? found.path : pathToFileURL(found.path).href, external: true };
      });
      bundler.onLoad({ filter: /./, namespace: "shared" }, async ({ path }) => {
        modules[path] ??= await sharedModule(path);
        return { contents: `module.exports = globalThis.${SHARED}[${JSON.stringify(path)}];` };
      });
    },
  };
}

async function bundle(path: string, modules: Fields, output: string | undefined): Promise<string> {
  const url = pathToFileURL(path);
  const options: BuildOptions = {
    entryPoints: [path],
    bundle: true,
    write: false,
    format: "esm",
    platform: "node",
    target: "es2022",
    logLevel: "silent",
    keepNames: true,
    define: {
      "import.meta.url": JSON.stringify(url.href),
      "import.meta.dirname": JSON.stringify(dirname(fileURLToPath(url))),
    },
    banner: { js: `const require = (await import("node:module")).createRequire(${JSON.stringify(url.href)});` },
    plugins: [sharing(modules, output)],
  };
  const first = await build(options);
  // Cocos Creator compiles with these whatever tsconfig.json says.
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true, useDefineForClassFields: true } };
  return ("cc" in modules ? await build({ ...options, tsconfigRaw }) : first).outputFiles?.[0].text ?? "";
}

function reasonOf(error: unknown): string {
  const [first] = (error as { errors?: Message[] } | undefined)?.errors ?? [];
  const place = first?.location ? ` (${first.location.file}, line ${first.location.line})` : "";
  return (first?.text ?? (error instanceof Error ? error.message : String(error))).split("\n")[0] + place;
}

/** Runs a JavaScript or TypeScript module, and returns its exports. If it imports `output`, it gets an empty module. */
export async function runModule(path: string, output?: string): Promise<Fields> {
  if (!(await stat(path).catch(() => undefined))?.isFile())
    throw new ModelError(`cannot load ${path}: there is no such file`);
  const modules: Fields = {};
  const folder = await mkdtemp(join(tmpdir(), "twinpack-"));
  try {
    const file = join(folder, "model.mjs");
    await writeFile(file, await bundle(resolve(path), modules, output));
    Reflect.set(globalThis, SHARED, modules);
    return await import(pathToFileURL(file).href);
  } catch (error) {
    throw new ModelError(`cannot load ${path}: ${reasonOf(error)}`);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
