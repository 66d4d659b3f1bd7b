const ROUNDS = 15;
const ROUND_MS = 25;

/** Results go here, so that no engine can drop a call as unused. */
export const sink = { value: undefined };

function timeCalls(run, calls) {
  const start = performance.now();
  for (let i = 0; i < calls; i++) sink.value = run();
  return (performance.now() - start) / calls;
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median milliseconds per call of each function. They take turns, so a slow moment hits all of them. */
export function timeInterleaved(functions) {
  const calls = functions.map((run) => {
    let count = 1;
    for (const end = performance.now() + 8 * ROUND_MS; performance.now() < end;) {
      count = Math.min(count * 4, Math.ceil(ROUND_MS / timeCalls(run, count)));
    }
    // A round of one long call would be charged with the garbage of whoever ran before.
    return Math.max(count, Math.min(6, Math.floor((6 * ROUND_MS) / timeCalls(run, 1))));
  });
  const times = functions.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (let turn = 0; turn < functions.length; turn++) {
      const i = (turn + round) % functions.length;
      times[i].push(timeCalls(functions[i], calls[i]));
    }
  }
  return times.map(median);
}

export function formatTime(ms) {
  return ms >= 100
    ? `${ms.toFixed(0)} ms`
    : ms >= 1
      ? `${ms.toPrecision(3)} ms`
      : ms >= 1e-3
        ? `${(ms * 1e3).toFixed(ms < 0.1 ? 1 : 0)} µs`
        : `${(ms * 1e6).toFixed(0)} ns`;
}

export function table(header, rows) {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
