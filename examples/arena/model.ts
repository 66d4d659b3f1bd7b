// What the server and the page share: the state, in Babylon.js' own classes, and the messages.
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Quaternion, Vector2, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { dataMember, t } from "twinpack";
import { registerBabylon } from "twinpack/babylon";
import { Protocol } from "twinpack/net";

registerBabylon({ Vector2, Vector3, Quaternion, Color3 });

export const RADIUS = 30;
/** How far a player sees. Other players show at any distance. */
export const SIGHT = 17;

export class Unit {
  @dataMember(t.uint32) id = 0;
  @dataMember(t.boolean) isPlayer = false;
  @dataMember(t.vector(Vector3, t.quantized(-RADIUS, RADIUS, 16, { clamp: true }))) position = new Vector3();
  @dataMember(t.rotation(Quaternion)) facing = new Quaternion();
  @dataMember(t.vector(Color3, t.quantized(0, 1, 8))) color = new Color3();
}

export class Arena {
  @dataMember(t.uint32) tick = 0;
  @dataMember(t.array(Unit, { id: "id" })) units: Unit[] = [];
}

export const fromServer = new Protocol({
  1: t.object({ yourId: t.uint32 }),
  2: t.bytes, // A replication packet.
  3: t.record(t.uint32), // What the state would cost per second, by format.
});

export const fromClient = new Protocol({
  1: t.object({ acknowledgement: t.uint32, steering: t.vector(Vector2, t.quantized(-1, 1, 8)) }),
  2: Unit, // Restores the player's unit from a save.
});
