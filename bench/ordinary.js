// Three ordinary models. Each has `make(seed)`; the peers get `plainOf` the result.
import { defineContract, t, Vector2, Vector3 } from "twinpack";
import { seededRandom } from "./random.js";

/** A string in one piece, as a loaded game has it. */
const flat = (text) => JSON.parse(JSON.stringify(text));
const make = (Class, fields) => Object.assign(new Class(), fields);
const WORDS =
  "the old mill road north cave dragon gold sword of a to and quest find bring lost ring wolf forest king tower key night river stone".split(
    " ",
  );
const FOREIGN = ["Schlüssel", "épée", "洞窟", "дракон", "🐉"];

function dice(seed) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (list) => list[below(list.length)];
  const times = (count, one) => Array.from({ length: count }, (_, i) => one(i));
  const text = (words) => flat(times(words, () => pick(random() < 0.03 ? FOREIGN : WORDS)).join(" "));
  return { random, below, pick, times, text };
}

class Gear {
  id = 0;
  name = "";
  count = 1;
  quality = "common";
}
class Blade extends Gear {
  damage = 0;
  speed = 0;
}
class Armour extends Gear {
  defence = 0;
  slot = "head";
}
class Actor {
  id = 0;
  name = "";
  job = "warrior";
  level = 1;
  experience = 0;
  hostile = false;
  position = new Vector3();
  facing = new Vector2();
  stats = {};
  bag = [];
  target = null;
}
class RolePlayingSave {
  title = "";
  playTime = 0;
  actors = [];
  quests = [];
  flags = {};
  tiles = [];
}

const [QUALITIES, SLOTS] = [
  ["common", "rare", "epic"],
  ["head", "chest", "legs"],
];
const [JOBS, STATES] = [
  ["warrior", "mage", "thief", "healer"],
  ["open", "done", "failed"],
];
defineContract(Gear, {
  name: "Gear",
  members: { id: t.int32, name: t.string, count: t.uint16, quality: t.literal(...QUALITIES) },
});
defineContract(Blade, { name: "Blade", members: { damage: t.int32, speed: t.number } });
defineContract(Armour, { name: "Armour", members: { defence: t.int32, slot: t.literal(...SLOTS) } });
defineContract(Actor, {
  members: {
    id: t.int32,
    name: t.string,
    job: t.literal(...JOBS),
    level: t.uint8,
    experience: t.number,
    hostile: t.boolean,
    position: Vector3,
    facing: Vector2,
    stats: t.record(t.int32),
    bag: t.array(Gear),
    target: t.nullable(t.int32),
  },
});
const Quest = t.object({
  title: t.string,
  state: t.literal(...STATES),
  journal: t.string,
  steps: t.array(t.string),
  reward: t.optional(t.int32),
});
defineContract(RolePlayingSave, {
  members: {
    title: t.string,
    playTime: t.number,
    actors: t.array(Actor),
    quests: t.array(Quest),
    flags: t.record(t.boolean),
    tiles: t.array(t.array(t.uint8)),
  },
});

/** Double vectors, subclasses, records, literals, varied text and a tile grid. */
export const rolePlaying = {
  type: RolePlayingSave,
  make(seed) {
    const { random, below, pick, times, text } = dice(seed);
    const gear = () => {
      const [Class, more] = pick([
        [Gear, {}],
        [Blade, { damage: below(300), speed: below(30) / 10 }],
        [Armour, { defence: below(90), slot: pick(SLOTS) }],
      ]);
      return make(Class, { id: below(50000), name: text(2), count: 1 + below(20), quality: pick(QUALITIES), ...more });
    };
    const actor = (id) =>
      make(Actor, {
        id,
        name: text(2),
        job: pick(JOBS),
        level: below(100),
        experience: below(1e6),
        hostile: random() < 0.5,
        position: new Vector3(random() * 500, below(3) ? random() * 20 : 0, random() * 500),
        facing: new Vector2(random(), random()),
        stats: { strength: below(99), agility: below(99), wisdom: below(99), health: below(2000), mana: below(500) },
        bag: times(2 + below(7), gear),
        target: below(3) ? null : below(100),
      });
    const quest = () => ({
      title: text(4),
      state: pick(STATES),
      journal: text(10 + below(20)),
      steps: times(3, () => text(4)),
      ...(below(2) && { reward: below(900) }),
    });
    return make(RolePlayingSave, {
      title: text(3),
      playTime: random() * 1e5,
      actors: times(100, actor),
      quests: times(40, quest),
      flags: Object.fromEntries(times(100, (i) => [`${WORDS[i % WORDS.length]}_${i}`, random() < 0.5])),
      tiles: times(64, () => times(64, () => below(40))),
    });
  },
};

class Producer {
  name = "";
  owned = 0;
  cost = 0;
  rate = 0;
  unlocked = false;
  automatic = false;
}
class Upgrade {
  key = "";
  level = 0;
  multiplier = 1;
  bought = false;
}
class IdleGame {
  player = "";
  gold = 0;
  lastSeen = 0;
  settings = { sound: true, notation: "scientific", volume: 1 };
  producers = [new Producer()];
  upgrades = [new Upgrade()];
  achievements = [];
}

/** Classes with no contract at all, and numbers that grow past 2^53. */
export const idle = {
  type: IdleGame,
  make(seed) {
    const { random, below, times, text } = dice(seed);
    const large = (power) => (1 + random()) * 10 ** below(power);
    return make(IdleGame, {
      player: text(2),
      gold: large(40),
      lastSeen: 1.7e12 + below(1e9),
      producers: times(60, () =>
        make(Producer, {
          name: text(2),
          owned: below(400),
          cost: large(30),
          rate: large(12),
          unlocked: random() < 0.7,
          automatic: random() < 0.3,
        }),
      ),
      upgrades: times(200, (i) =>
        make(Upgrade, {
          key: flat(`upgrade_${i}`),
          level: below(30),
          multiplier: 1 + below(40) / 8,
          bought: random() < 0.5,
        }),
      ),
      achievements: times(80, () => text(2)),
    });
  },
};

class Line {
  id = 0;
  from = "";
  channel = "world";
  sentAt = 0;
  text = "";
}
const CHANNELS = ["world", "guild", "party"];
defineContract(Line, {
  members: { id: t.uint32, from: t.string, channel: t.literal(...CHANNELS), sentAt: t.safeInt, text: t.string },
});

/** No string comes twice, so no cache helps. */
export const chat = {
  type: t.array(Line),
  make(seed) {
    const { below, pick, times, text } = dice(seed);
    return times(400, (i) =>
      make(Line, {
        id: seed * 1000 + i,
        from: flat(`${pick(WORDS)}${below(1e6)}`),
        channel: pick(CHANNELS),
        sentAt: 1.7e12 + below(1e9),
        text: flat(`${text(2 + below(16))} ${below(1e6)}`),
      }),
    );
  },
};

/** The same data as object literals, in the engine's best form, with a `_type` for each subclass. */
export function plainOf(value) {
  return JSON.parse(
    JSON.stringify(value, (_, item) =>
      item instanceof Gear && item.constructor !== Gear
        ? { _type: item instanceof Blade ? "Blade" : "Armour", ...item }
        : item,
    ),
  );
}
