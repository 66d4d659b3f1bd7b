import type { Naming } from "../core/options.js";

/** The member name of a field. Words are split at `_`, `-` and changes of case, so `maxHPBonus` has three. */
export function applyNaming(field: string, naming: Naming = "asIs"): string {
  if (typeof naming === "function") return naming(field);
  if (naming === "asIs") return field;
  const snake = field.replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, "$1$2_").replace(/-/g, "_");
  if (naming === "snake_case") return snake.toLowerCase();
  // Acronyms keep their capitals, as in C#, except in the first word of camelCase.
  const joined = snake.replace(/([^_])_+(?=[^_])/g, "$1\n").split("\n");
  return joined
    .map((word, i) => (i || naming === "PascalCase" ? word[0].toUpperCase() + word.slice(1) : word.toLowerCase()))
    .join("");
}
