import type { JsonReader } from "./reader.js";
import type { JsonWriter } from "./writer.js";

/** Copies one value, with every digit of its numbers and its members in their order. */
export function reformat(reader: JsonReader, writer: JsonWriter): void {
  const kind = reader.peek();
  if (kind === "object") {
    writer.writeObject(() =>
      reader.readObject((key) => {
        writer.writeKey(key);
        reformat(reader, writer);
      }),
    );
  } else if (kind === "array") {
    writer.beginArray();
    reader.readArray(() => reformat(reader, writer));
    writer.endArray();
  } else if (kind === "number") {
    const text = reader.readNumberText();
    writer.writeRaw(/[NI]/.test(text) ? `"${text}"` : text);
  } else {
    writer.writeRaw(
      JSON.stringify(
        kind === "string" ? reader.readString() : kind === "boolean" ? reader.readBoolean() : reader.readNull(),
      ),
    );
  }
}
