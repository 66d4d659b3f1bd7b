// Usage: npm run fuzz -- [SECONDS] [SEED]
// Damages valid input of random types. The only failure allowed is a SerializationError, the same on both paths.
// Enlarged input may cost only so much time and memory per byte.
import fc from "fast-check";
import { seededRandom } from "../../bench/random.js";
import "../../src/fast/index.js";
import { typedValues, writerOptions } from "../support/arbitraries.js";
import { Player, samplePlayer } from "../support/game.js";
import { mutate } from "../support/mutate.js";
import { hex } from "../support/paths.js";
import { Save, unitySave } from "../support/unity.js";
import { checkCost } from "./cost.js";
import { fuzzTargets } from "./targets.js";

const [seconds = 60, firstSeed = Date.now() % 1e9] = process.argv.slice(2).map(Number);
const HAND_MADE = [
  { type: Player, values: [samplePlayer(), new Player()], options: {} },
  { type: Save, values: [unitySave(), unitySave()], options: { dialect: "gamedevware" } },
];

let inputs = 0;
let seed = firstSeed;
for (const end = Date.now() + seconds * 1000; Date.now() < end; seed++) {
  const [[typed, randomOptions]] = fc.sample(fc.tuple(typedValues(2), writerOptions), { seed, numRuns: 1 });
  const { type, values, options = randomOptions } = (HAND_MADE[seed % 10] ?? typed) as any;
  const random = seededRandom(seed);
  for (const [name, valid, read] of fuzzTargets(type, values, options)) {
    for (let i = 0; i < 100; i++, inputs++) {
      const input = mutate(valid, (limit) => Math.floor(random() * limit));
      try {
        read(input);
        if (i < 3 && /^(JSON|MessagePack)$/.test(name))
          checkCost(i ? input : valid, name === "JSON", type, options, (limit) => Math.floor(random() * limit));
      } catch (error) {
        console.error(`Seed ${seed}, ${name} with ${JSON.stringify(options)}: ${hex(input)}`);
        throw error;
      }
    }
  }
}
console.log(`${inputs} damaged inputs from seeds ${firstSeed} to ${seed - 1}: no fault`);
