/** Names generated code by all of its source: two unrelated 32-bit hashes, and the length. */
export function keyOfSource(source: string): string {
  let [first, second] = [0x811c9dc5, 0];
  for (let i = 0; i < source.length; i++) {
    const code = source.charCodeAt(i);
    first = Math.imul(first ^ code, 0x01000193);
    second = Math.imul((second ^ (second >>> 15)) + code, 0x9e3779b1);
  }
  return `code_${[first >>> 0, second >>> 0, source.length].map((part) => part.toString(36)).join("_")}`;
}
