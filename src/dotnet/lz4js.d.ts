declare module "lz4js" {
  const lz4: {
    compressBound(length: number): number;
    /** Returns the length of the block, or 0 if it found nothing to compress. */
    compressBlock(
      source: Uint8Array,
      target: Uint8Array,
      start: number,
      length: number,
      hashTable: Uint32Array,
    ): number;
    decompressBlock(source: Uint8Array, target: Uint8Array, start: number, length: number, targetStart: number): number;
  };
  export default lz4;
}
