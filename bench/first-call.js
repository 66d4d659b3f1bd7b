// The first call on the snapshot in a new process: types are resolved, code is generated, and nothing is warm.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Packr } from "msgpackr";
import { MsgPack } from "twinpack";
import { formatTime, median, table } from "./measure.js";
import { makeSnapshot, plainSnapshot, Snapshot } from "./snapshot.js";

const withCodegen = (codegen) => [
  makeSnapshot(),
  (value) => MsgPack.serialize(value, Snapshot, { codegen }),
  (bytes) => MsgPack.deserialize(bytes, Snapshot, { codegen }),
];
const CONTENDERS = {
  twinpack: () => withCodegen(true),
  "twinpack, `codegen: false`": () => withCodegen(false),
  msgpackr: (packr = new Packr({ useRecords: false, useFloat32: 1 })) => [
    plainSnapshot(makeSnapshot()),
    (value) => packr.pack(value),
    (bytes) => packr.unpack(bytes),
  ],
};
const thisFile = fileURLToPath(import.meta.url);

export function firstCallTable() {
  const names = Object.keys(CONTENDERS);
  const runs = Array.from({ length: 9 }, () =>
    names.map((name) => JSON.parse(execFileSync(process.execPath, [thisFile, name]))),
  );
  return table(
    ["contender", "first write", "first read"],
    names.map((name, i) => [
      name,
      ...[0, 1].map((direction) => formatTime(median(runs.map((run) => run[i][direction])))),
    ]),
  );
}

if (process.argv[1] === thisFile) {
  const [value, write, read] = CONTENDERS[process.argv[2]]();
  const start = performance.now();
  const bytes = write(value);
  const middle = performance.now();
  read(bytes);
  console.log(JSON.stringify([middle - start, performance.now() - middle]));
}
