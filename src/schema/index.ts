export { type JsonSchema, toJsonSchema } from "./json-schema.js";
export { type StandardSchema, standardSchema } from "./standard-schema.js";
