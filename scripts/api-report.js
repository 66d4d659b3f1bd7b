// Compares the built declarations with the reports in api/. With --update, rewrites the reports.
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const silent = { default: { logLevel: "none" } };

// `twinpack/fast` and its parts export nothing.
const entries = Object.entries(exports).filter(([subpath, target]) => target.import && !subpath.startsWith("./fast"));

for (const [subpath, { import: entry }] of entries) {
  const name = `twinpack${subpath.slice(1).replace("/", "-")}`;
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve("package.json"),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve("."),
      mainEntryPointFilePath: resolve(entry.types),
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: "ES2020", module: "NodeNext", types: ["node"], skipLibCheck: true },
        },
      },
      // The other entries' unexported types are mostly the core's, which would be listed again and again.
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: "api",
        reportTempFolder: ".tmp/api",
        includeForgottenExports: subpath === ".",
      },
      tsdocMetadata: { enabled: false },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const result = Extractor.invoke(config, {
    localBuild: process.argv.includes("--update"),
    messageCallback: (message) => (message.handled = true),
  });
  if (result.succeeded) continue;
  console.error(
    `The API differs from api/${name}.api.md; see .tmp/api. If that is intended, run: npm run api -- --update`,
  );
  process.exitCode = 1;
}
