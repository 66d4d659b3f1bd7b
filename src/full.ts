// The core with its fast paths: what `twinpack` is on Node, where size costs nothing, and in a script tag.
import "./fast/index.js";

export * from "./index.js";
