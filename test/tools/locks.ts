import { Protocol } from "../../src/net/index.js";
import { checkLocks } from "../../src/tools/check.js";
import { lockOf, lockText } from "../../src/tools/lock.js";
import { modelOf } from "../../src/tools/model.js";

export const lock = (exported) => JSON.parse(lockText(lockOf(modelOf(exported))));
export const findings = (old, now) => checkLocks(lock({ it: old }), lock({ it: now }));
export const breaks = (old, now) =>
  findings(old, now).flatMap(({ path, what, cure }) => (cure ? [`${path}: ${what}. ${cure}`] : []));
export const asProtocol = (type) => new Protocol({ 1: type });
