export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The same memory as a Buffer. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Copies `source` to the start of `target`. On shared memory, `set` and `Buffer.copy` move a byte at a time
 * unless both sides are aligned alike. `fill` with a pattern as long as the range is a plain memcpy.
 */
export function copyShared(source: Uint8Array, target: Uint8Array): void {
  if (source.length > 0) asBuffer(target).fill(source, 0, source.length);
}
