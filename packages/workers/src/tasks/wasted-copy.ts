// Structured clone copies the whole ArrayBuffer behind a typed array. A thousand jobs on subarrays of one large
// array so take a thousand times its size, which is easy to miss.

import { types } from 'node:util';
import { formatSize, KiB } from '#core/base';

/** Node's own pools and stream chunks are smaller, and a user cannot help being given parts of those. */
const LEAST_WASTE = 256 * KiB;

let hasWarned = false;

/** Warns once if the `views` in one message leave most of a buffer unused. `others` are the message's other objects. */
export function warnOfWastedCopy(views: readonly ArrayBufferView[], others: ReadonlySet<unknown>): void {
  if (hasWarned || views.length === 0) return;
  const used = new Map<ArrayBufferLike, number>();
  for (const { buffer, byteLength } of views) used.set(buffer, (used.get(buffer) ?? 0) + byteLength);
  for (const [buffer, bytes] of used) {
    const waste = buffer.byteLength - bytes;
    if (waste < Math.max(LEAST_WASTE, bytes) || types.isSharedArrayBuffer(buffer) || others.has(buffer))
      continue;
    hasWarned = true;
    process.emitWarning(
      `A job's input or result has a view of ${formatSize(bytes)} on a buffer of ${formatSize(buffer.byteLength)}, and ` +
        'the whole buffer is copied with it. Copy only the part with slice() (Buffer.from() for a Buffer), move a ' +
        'buffer of its own with transfer, or keep the data in shared memory (a SharedArrayBuffer).',
      'SpillwayWarning',
    );
    return;
  }
}
