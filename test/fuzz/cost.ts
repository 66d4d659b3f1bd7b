// Watches what input costs per byte. It needs --expose-gc.
import { Json, MsgPack, t } from "../../src/index.js";
import { outcome } from "../support/mutate.js";

// The factors of docs/limits.md.
const MOST_NS_PER_BYTE = 20000;
const MOST_HEAP_PER_BYTE = 400;
const SIZE = 60000;

/** Large inputs from a small one: a list of it, a part of it repeated, and a part of it wrapped around itself. */
function* enlarged(input: Uint8Array, isJson: boolean, below: (limit: number) => number) {
  const copies = Math.ceil(SIZE / (input.length + 1));
  const repeat = (part, count) => Buffer.alloc(part.length * count, part.length ? part : 0);
  const header = Buffer.from([0xdd, 0, 0, copies >> 8, copies & 255]);
  const list = isJson
    ? [Buffer.from("["), repeat(Buffer.concat([input, Buffer.from(",")]), copies - 1), input, Buffer.from("]")]
    : [header, repeat(input, copies)];
  yield { bytes: Buffer.concat(list), isList: true };
  const [a, b, c, d] = [0, 0, 0, 0].map(() => below(input.length + 1)).sort((x, y) => x - y);
  const part = (from, to?) => input.subarray(from, to);
  yield { bytes: Buffer.concat([part(0, a), repeat(part(a, b), Math.ceil(SIZE / (b - a + 1))), part(b)]) };
  yield { bytes: Buffer.concat([part(0, a), repeat(part(a, b), 200), part(b, c), repeat(part(c, d), 200), part(d)]) };
}

function costOf(read: () => unknown, size: number, isExact: boolean) {
  if (isExact) globalThis.gc!();
  const [heap, start] = [process.memoryUsage(), performance.now()];
  const result = outcome(read);
  const time = ((performance.now() - start) * 1e6) / size;
  if (isExact) globalThis.gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { result, time, heap: (heapUsed + arrayBuffers - heap.heapUsed - heap.arrayBuffers) / size };
}

/** Throws if a large input made from this one costs more per byte than the docs allow. */
export function checkCost(input: Uint8Array, isJson: boolean, type, options, below): void {
  const format: any = isJson ? Json : MsgPack;
  for (const { bytes, isList } of enlarged(input, isJson, below)) {
    for (const declared of [isList ? t.array(type) : type, t.any]) {
      const isOver = (isExact) => {
        const { time, heap } = costOf(
          () => format.deserialize(bytes, declared, options),
          Math.max(bytes.length, SIZE / 10),
          isExact,
        );
        return (time > MOST_NS_PER_BYTE || heap > MOST_HEAP_PER_BYTE) && `${time | 0} ns and ${heap | 0} bytes`;
      };
      // The first look counts garbage and compiling too, so a find has to hold again.
      const cost = isOver(false) && isOver(true) && isOver(true);
      if (cost) throw new Error(`An input of ${bytes.length} bytes costs ${cost} a byte`);
    }
  }
}
