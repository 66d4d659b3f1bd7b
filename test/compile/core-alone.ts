// Loaded before the behaviour tests by fast-entry.slow.ts. A test that brings the fast paths in now throws.
import { fastPaths } from "../../src/api/fast-paths.js";

Object.freeze(fastPaths);
