// What every storage has to do. It runs in Node and in the browser, so it imports nothing.
const assertSame = (actual, expected) => {
  if (JSON.stringify(actual) !== JSON.stringify(expected))
    throw new Error(`${JSON.stringify(actual)} is not ${JSON.stringify(expected)}`);
};

/** Each test gets `open()`, which opens the same, at first empty, storage again, and the exports of twinpack. */
export const storageSuite = {
  async "reads back every byte value, and an empty value"(open) {
    for (const bytes of [Uint8Array.from({ length: 300 }, (_, i) => i).subarray(3), new Uint8Array(0)]) {
      await open().write("a.save", bytes);
      assertSame([...(await open().read("a.save"))], [...bytes]);
    }
  },

  async "shares no memory with its caller"(open) {
    const bytes = Uint8Array.of(1);
    await open().write("a", bytes);
    bytes[0] = 2;
    (await open().read("a"))[0] = 3;
    assertSame([...(await open().read("a"))], [1]);
  },

  async "lists and removes keys"(open) {
    const storage = open();
    assertSame([await storage.keys(), (await storage.read("a")) === undefined], [[], true]);
    await storage.remove("a");
    for (const key of ["a", "%41.kept-1", "b", "a"]) await storage.write(key, Uint8Array.of(1));
    await storage.remove("b");
    assertSame((await open().keys()).sort(), ["%41.kept-1", "a"]);
  },

  async "serves a store, which recovers from damage"(open, { SaveFormat, SaveStore, t }) {
    const store = () => new SaveStore(new SaveFormat(t.int32, { compress: true }), open());
    for (const value of [1, 2]) await store().save("Slot 1", value, { summary: value });
    assertSame(await store().list(), [{ slot: "Slot 1", status: "ok", version: 1, summary: 2 }]);
    await open().write("%53lot%201.save", new Uint8Array(0));
    const { status, value } = await store().load("Slot 1");
    assertSame([status, value], ["recovered", 1]);
  },
};
