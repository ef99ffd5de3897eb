// SharedArrayBuffers are freed late, when every thread that has seen one has collected it. So an operation
// takes all its shared memory as one buffer, and hands it on to the next. Pages cost nothing until touched.

import { formatSize, GiB, SpillwayError } from '#core';
import type { Operation } from './operation.js';

const KEEP_FOR_MS = 1000;
/** Keeps every offset within what Node's Buffer methods take. */
const LARGEST_BUFFER = 2 * GiB - 64;
const ALIGNMENT = 64;

const spare = new Map<SharedArrayBuffer, NodeJS.Timeout>();

/** Lends the operation one piece of shared memory for each size. The pieces hold old bytes, not zeros. */
export function borrowShared(operation: Operation, sizes: readonly number[]): Uint8Array[] {
  const lengths = sizes.map((size) => Math.min(Math.floor(size), LARGEST_BUFFER));
  const total = lengths.reduce((sum, length) => sum + aligned(length), 0);
  if (total > LARGEST_BUFFER) return lengths.flatMap((length) => borrowShared(operation, [length]));

  const buffer = takeSpare(total) ?? allocate(total);
  operation.defer(() => spare.set(buffer, setTimeout(() => spare.delete(buffer), KEEP_FOR_MS).unref()));
  let end = 0;
  return lengths.map((length) => {
    end += aligned(length);
    return new Uint8Array(buffer, end - aligned(length), length);
  });
}

function aligned(length: number): number {
  return Math.ceil(length / ALIGNMENT) * ALIGNMENT;
}

function takeSpare(size: number): SharedArrayBuffer | undefined {
  const [buffer] = [...spare.keys()]
    .filter((each) => each.byteLength >= size)
    .sort((a, b) => a.byteLength - b.byteLength);
  if (!buffer) return undefined;
  clearTimeout(spare.get(buffer));
  spare.delete(buffer);
  return buffer;
}

function allocate(size: number): SharedArrayBuffer {
  try {
    return new SharedArrayBuffer(size);
  } catch (cause) {
    const message = `Cannot reserve ${formatSize(size)} of shared memory. Lower memory (-S on the command line).`;
    throw new SpillwayError('SPILLWAY_LIMIT', message, { cause });
  }
}
