export type { DotNetOptions, DotNetSerializer } from "./dialect.js";
export { messagePackCSharp, type MessagePackCSharpOptions } from "./messagepack-csharp.js";
export { newtonsoft, type NewtonsoftOptions } from "./newtonsoft.js";
