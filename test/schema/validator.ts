import { Ajv2020 } from "ajv/dist/2020.js";
import { toJsonSchema } from "../../src/schema/index.js";

export const validator = (type, options?) =>
  new Ajv2020({ strict: true, strictRequired: false, strictTypes: false }).compile(toJsonSchema(type, options));
