// Helpers that view, check, copy and free byte arrays.

import { badOption, checkCount } from './options.js';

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

let nowhere: InstanceType<typeof MessageChannel>['port1'] | undefined;

/**
 * Frees a buffer's memory at once, unless it is Node's Buffer pool. Nothing else may use the memory. V8 would let 32
 * MiB of dead buffers pile up in each thread, and Node 20 can free one only by transferring it to a closed port.
 */
export function freeBytes({ buffer }: ArrayBufferView): void {
  // Node 20 lacks isMarkedAsUntransferable, but itself skips the pool in a transfer.
  const { isMarkedAsUntransferable: isKept } = process.getBuiltinModule('node:worker_threads') as {
    isMarkedAsUntransferable?(buffer: object): boolean;
  };
  if (isKept?.(buffer)) return;
  if (!nowhere) {
    nowhere = new MessageChannel().port1;
    nowhere.close();
  }
  nowhere.postMessage(undefined, [buffer as ArrayBuffer]);
}
