export { type EncodeOptions, SaveFormat, type SaveFormatOptions, type SaveInfo } from "./format.js";
export { indexedDbStorage } from "./indexed-db.js";
export type { Migrations } from "./migrations.js";
export { memoryStorage, type SaveStorage } from "./storage.js";
export { weChatStorage, type WeChatFileSystem } from "./wechat-storage.js";
export { type KeptCopy, type LoadResult, type SaveOptions, SaveStore, type SlotInfo } from "./store.js";
export { webStorage, type WebStorageLike } from "./web-storage.js";
