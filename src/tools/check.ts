import { getOwn, hasOwn, isObject } from "../core/properties.js";
import { type Finding, TypeComparison } from "./compare-types.js";
import { baseNameOf, type Lock, type LockedExport, type LockedObject } from "./lock.js";

function compareExports(
  locks: { old: Lock; now: Lock },
  name: string,
  was: LockedExport,
  is: LockedExport,
): TypeComparison {
  const comparison = new TypeComparison(locks, was, is);
  const report = (what: string, cure?: string): TypeComparison => (
    comparison.findings.push({ path: name, what, cure }),
    comparison
  );
  const [before, after] = [was.version ?? 0, is.version ?? 0];
  if (was.kind !== is.kind)
    return report(`it was a ${was.kind}, and is now a ${is.kind}`, "export the new one under another name");
  if (after < before)
    return report(`its version has gone down from ${before} to ${after}`, `set it to ${before} or more`);
  if ((is.oldest ?? 0) > (was.oldest ?? 0))
    report(`saves of version ${was.oldest} no longer load`, `add the migration to version ${is.oldest}`);
  if (
    was.options.references === "preserve" &&
    (is.kind === "save" ? is.options.references === "copy" : is.options.references !== "preserve")
  )
    report("shared objects are no longer read", 'keep references: "preserve"');
  if (was.options.datePattern && was.options.datePattern !== is.options.datePattern)
    report("its date pattern has changed", "keep the dateFormat");
  if (after > before)
    return (is.oldest ?? 0) > before
      ? comparison
      : report(`the migrations from version ${before} to ${after} are code`);
  if (was.kind === "protocol") comparison.compareVariants(was.types, is.types, "message", (id) => `${name}[${id}]`);
  else comparison.compare(was.types[""], is.types[""], name);
  return comparison;
}

/** The saves that are migrated may change as they like, and so may the classes that only they hold. */
function objectsOf(described: unknown, lock: Lock, found: Set<string>): Set<string> {
  if (typeof described === "string" && described[0] === "#" && !found.has(described))
    objectsOf(lock.objects[described.slice(1)], lock, found.add(described));
  else if (isObject(described)) for (const part of Object.values(described)) objectsOf(part, lock, found);
  return found;
}

/** What would keep data of the old lock's model from reading right, and what cannot be told. */
export function checkLocks(old: Lock, now: Lock): Finding[] {
  const locks = { old, now };
  const isBreaking = ({ findings }: TypeComparison): boolean => findings.some(({ cure }) => cure);
  const entries = Object.entries(old.exports);
  // A class that is exported beside the format that holds it is a part of that format, and is judged there.
  const inFormats = new Set(
    entries.flatMap(([, it]) =>
      it.kind === "type" ? [] : Array.from(objectsOf(it.types, old, new Set()), baseNameOf),
    ),
  );
  const reached = new Set<string>();
  const findings: Finding[] = [];
  const gone: [string, LockedExport][] = [];
  for (const [name, was] of entries) {
    const is = getOwn(now.exports, name) as LockedExport | undefined;
    if (was.kind === "type" && inFormats.has(baseNameOf(was.types[""]))) continue;
    if (!is) gone.push([name, was]);
    else {
      const comparison = compareExports(locks, name, was, is);
      comparison.reached.forEach((id) => reached.add(baseNameOf(`#${id}`)));
      findings.push(...comparison.findings);
    }
  }
  const added = Object.entries(now.exports).filter(([name]) => !hasOwn(old.exports, name));
  for (const [name, was] of gone) {
    const isRenamed = added.some(([, is]) => !isBreaking(compareExports(locks, name, was, is)));
    if (!isRenamed && !(was.kind === "type" && reached.has(baseNameOf(was.types[""]))))
      findings.push({
        path: name,
        what: "it is no longer exported",
        cure: "export it again, or write the lock anew if none of its data is left",
      });
  }
  return findings.concat(namesInUntypedData(old, now));
}

/** Inside `t.any`, a class is known only by its name. */
function namesInUntypedData(old: Lock, now: Lock): Finding[] {
  if (!JSON.stringify([old.exports, old.objects]).includes('"any"')) return [];
  const namesIn = (lock: Lock): string[][] => Object.values(lock.objects).map((it) => (it as LockedObject).names ?? []);
  const current = new Set(namesIn(now).flat());
  const lost = new Set(namesIn(old).flatMap(([name]) => (name === undefined || current.has(name) ? [] : [name])));
  return Array.from(lost, (name) => ({
    path: name,
    what: "no class has this name now; one that was stored in t.any would read as plain data",
  }));
}
