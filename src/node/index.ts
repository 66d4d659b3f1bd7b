export { fileStorage } from "./file-storage.js";
export { type FileOptions, readFile, readFileInto, writeFile, type WriteFileOptions } from "./files.js";
export { createDecodeStream, createEncodeStream } from "./streams.js";
