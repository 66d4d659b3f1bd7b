// `twinpack/fast`: importing it speeds up both formats.
import "./json.js";
import "./msgpack.js";
