// The packet and snapshot workloads.
import { defineContract, Quaternion, t, Vector3 } from "twinpack";
import { seededRandom } from "./random.js";

export class Entity {
  constructor() {
    this.id = 0;
    this.name = "";
    this.position = new Vector3();
    this.velocity = new Vector3();
    this.rotation = new Quaternion();
    this.health = 0;
    this.team = 0;
    this.alive = false;
  }
}

export class Snapshot {
  constructor() {
    this.tick = 0;
    this.entities = [];
  }
}

export const entityMembers = {
  id: t.uint32,
  name: t.string,
  position: t.vector(Vector3, t.float32),
  velocity: t.vector(Vector3, t.float32),
  rotation: t.vector(Quaternion, t.float32),
  health: t.uint16,
  team: t.uint8,
  alive: t.boolean,
};

defineContract(Entity, { members: entityMembers });
defineContract(Snapshot, { members: { tick: t.uint32, entities: t.array(Entity, { id: "id" }) } });

export function makeSnapshot(seed = 1, count = 200) {
  const random = seededRandom(seed);
  const float = (range) => Math.fround((random() * 2 - 1) * range);
  const snapshot = new Snapshot();
  snapshot.tick = 1000;
  for (let i = 0; i < count; i++) {
    const entity = new Entity();
    const angle = random() * Math.PI;
    entity.id = 100000 + i;
    entity.name = `player${i}`;
    entity.position = new Vector3(float(500), float(500), float(500));
    entity.velocity = new Vector3(float(10), float(10), float(10));
    const axis = [0.48, 0.6, 0.64].map((part) => Math.fround(part * Math.sin(angle)));
    entity.rotation = new Quaternion(...axis, Math.fround(Math.cos(angle)));
    entity.health = Math.floor(random() * 1000);
    entity.team = i % 4;
    entity.alive = random() > 0.1;
    snapshot.entities.push(entity);
  }
  return snapshot;
}

/** The same data as object literals, which every peer handles best. */
export function plainEntity({ id, name, position: p, velocity: v, rotation: r, health, team, alive }) {
  const [position, velocity] = [p, v].map(({ x, y, z }) => ({ x, y, z }));
  return { id, name, position, velocity, rotation: { x: r.x, y: r.y, z: r.z, w: r.w }, health, team, alive };
}

export function plainSnapshot({ tick, entities }) {
  return { tick, entities: entities.map(plainEntity) };
}
