// Usage: npm run bench -- [LEVEL.json] [--only TEXT]
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { isNativeAccelerationEnabled } from "msgpackr";
import { useManyTypes } from "./many-types.js";
import { formatTime, table } from "./measure.js";
import { makeRows, measureRow } from "./rows.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", default: "" } },
});
const level = positionals[0] && JSON.parse(readFileSync(positionals[0], "utf8"));
if (!isNativeAccelerationEnabled)
  throw new Error("msgpackr's native add-on is not loaded, so it would not be at its best");

useManyTypes(true);
const results = [];
for (const [name, makeRow] of makeRows({ level })) {
  const row = new RegExp(values.only).test(name) && makeRow();
  if (row) results.push(measureRow(name, row));
}
const details = results.flatMap(({ name, details }) =>
  details.map((each) => [name, each.name, each.size, formatTime(each.write), formatTime(each.read)]),
);
console.log(table(["workload", "contender", "size", "write", "read"], details), "\n");
console.log(
  table(
    ["workload", "write", "read"],
    results.map(({ name, write, read }) => [name, `${write.toFixed(2)}×`, `${read.toFixed(2)}×`]),
  ),
);
