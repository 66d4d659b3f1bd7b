// `twinpack/fast/json`: importing it speeds up JSON.
import { installFastPaths } from "../api/fast-paths.js";
import { accelerator } from "../compile/accelerator.js";
import { JSON_PATHS, throughHost } from "../compile/json.js";

installFastPaths({ json: accelerator(JSON_PATHS), wholeJson: throughHost });
