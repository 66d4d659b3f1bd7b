import { quote } from "./describe.js";
import { fail, mismatch } from "./errors.js";
import { getOwn, isObject } from "./properties.js";

/** What one option takes: the kinds that `typeof` names, with `"array"` and `"null"` apart, or else strings in quotes. */
export type OptionRules = Readonly<Record<string, string | undefined>>;

function isTaken(rule: string, value: unknown): boolean {
  const kind = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  return rule.split(" | ").some((form) => form === kind || (kind === "string" && form === `"${value}"`));
}

/**
 * Refuses an option that is of the wrong type, misspelt by its case, or one of `misplaced`, which says where each of
 * those belongs. Any other key is the caller's own business.
 */
export function checkOptions(options: unknown, rules: OptionRules, misplaced: OptionRules = {}): void {
  if (options === undefined || options === null) return;
  if (!isObject(options)) mismatch("an object of options", options, "unsupported");
  for (const [name, value] of Object.entries(options)) {
    const rule = getOwn(rules, name) as string | undefined;
    // Null has always stood for "not set" where there is no list of choices.
    if (value === undefined || (value === null && !rule?.includes('"'))) continue;
    if (rule) {
      if (!isTaken(rule, value)) mismatch(`${name}: ${rule}`, value, "unsupported");
      continue;
    }
    const meant = Object.keys({ ...rules, ...misplaced }).find((known) => known.toLowerCase() === name.toLowerCase());
    if (meant)
      fail(
        "unsupported",
        `The option ${quote(name)} ${rules[meant] ? `is spelt "${meant}"` : `belongs ${misplaced[meant]}`}`,
      );
  }
}
