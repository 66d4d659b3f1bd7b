// The snapshot's entity in @colyseus/schema.
import { schema, t as field } from "@colyseus/schema";

const floats = (axes, name) => schema(Object.fromEntries([...axes].map((axis) => [axis, field.float32()])), name);
const [Vector, Rotation] = [floats("xyz", "Vector"), floats("xyzw", "Rotation")];

export const SchemaEntity = schema(
  {
    id: field.uint32(),
    name: field.string(),
    position: Vector,
    velocity: Vector,
    rotation: Rotation,
    health: field.uint16(),
    team: field.uint8(),
    alive: field.boolean(),
  },
  "Entity",
);

export function toSchemaEntity({ position, velocity, rotation, ...rest }) {
  return new SchemaEntity({
    ...rest,
    position: new Vector(position),
    velocity: new Vector(velocity),
    rotation: new Rotation(rotation),
  });
}
