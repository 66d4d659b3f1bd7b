// `twinpack/fast/msgpack`: importing it speeds up MessagePack.
import { installFastPaths } from "../api/fast-paths.js";
import { accelerator } from "../compile/accelerator.js";
import { MSGPACK_PATHS } from "../compile/msgpack.js";

installFastPaths({ msgpack: accelerator(MSGPACK_PATHS) });
