import { badOption, checkCount } from '../options.js';

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The same memory as a Buffer. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function checkBytes(name: string, bytes: Uint8Array): Uint8Array {
  if (!(bytes instanceof Uint8Array)) throw badOption(name, 'a Uint8Array or a Buffer', bytes);
  return bytes;
}

/** Readers take a target and return a count, or take a count and return a Buffer of at most the `available` bytes. */
export function readWanted(
  wanted: Uint8Array | number,
  available: () => number,
  read: (target: Uint8Array) => number,
): Buffer | number {
  if (typeof wanted !== 'number') return read(checkBytes('The target', wanted));
  const target = Buffer.allocUnsafe(Math.min(checkCount('The length', wanted), Math.max(0, available())));
  return target.subarray(0, read(target));
}

/**
 * Copies `source` to the start of `target`. On shared memory, `set` and `Buffer.copy` move a byte at a time
 * unless both sides are aligned alike. `fill` with a pattern as long as the range is a plain memcpy.
 */
export function copyShared(source: Uint8Array, target: Uint8Array): void {
  if (source.length > 0) asBuffer(target).fill(source, 0, source.length);
}
