// A channel carries values from the producers of one thread to the consumer, in order and without messages.
//
// The writer fills one slot of shared memory at a time, and publishes its length after every value. When the slot
// is full, it links a free one to it. If none is free, it spills the full slot's content and fills that slot again.
// So before the content of each slot come the blocks that were spilled from it, and the slot's stamp says how many
// blocks have been spilled by then. The reader pins a slot before it reads from it; the writer raises the stamp
// before it spills. Both do so by compare-and-swap, and so only one of them can win.
//
// The content of a slot or a block is a segment, whose first byte tells its kind.

import { clamp, KiB } from '#core/base';
import { BlockQueue, type BlockQueueHandle } from '#core/blocks';
import type { SharedCompression } from '../runtime/options.js';

/** Whole encoded values. */
export const WHOLE_VALUES = 0;
/** The start of a value that no slot holds: u8 its type, f64 its size, and its first bytes. */
export const LARGE_START = 1;
export const LARGE_HEADER = 10;
export const LARGE_REST = 2;
/** In place of the type of a typed array. */
export const BUFFER_TYPE = 0xfe;
export const ENCODED_TYPE = 0xff;

// The words of `control`. The reader writes only RELEASED and the pin of a stamp.
/** How many slots the reader has left behind. */
export const RELEASED = 0;
/** How many of those the writer has put on its free list, and the one that is next. */
export const RECLAIMED = 1;
export const OLDEST = 2;
/** The top of the free list, and how many slots have ever been used. */
export const FREE = 3;
export const USED = 4;
export const CURRENT = 5;
/** Set while a value is on its way across slots. If the writer stops there, no other can go on. */
export const UNSETTLED = 6;
/** How many slots the writer has left behind. */
export const LEFT = 7;
const FIRST_SLOT = 16;

export const NO_SLOT = -1;
export const PINNED = 1;

export const lengthOf = (slot: number): number => FIRST_SLOT + slot * 3;
/** The slot after a full one or, on the free list, the one below. */
export const nextOf = (slot: number): number => FIRST_SLOT + slot * 3 + 1;
export const stampOf = (slot: number): number => FIRST_SLOT + slot * 3 + 2;
export const stamp = (spilledBlocks: number): number => (spilledBlocks * 2) | 0;

export interface Channel {
  readonly control: Int32Array;
  readonly memory: Uint8Array;
  readonly slotSize: number;
  readonly overflow: BlockQueueHandle;
  readonly compression: SharedCompression;
  readonly maxDisk: number;
}

const SMALLEST_SLOT = KiB;
/** What the consumer decodes at once. Its values should still be young and in the cache when they are used. */
const LARGEST_SLOT = 32 * KiB;
const FEWEST_SLOTS = 4;
export const SMALLEST_CHANNEL = FEWEST_SLOTS * SMALLEST_SLOT;

export function openChannel(
  memory: Uint8Array,
  tmpDir: string,
  compression: SharedCompression,
  maxDisk: number,
): Channel {
  const slotSize = clamp(memory.length / FEWEST_SLOTS, SMALLEST_SLOT, LARGEST_SLOT) & ~7;
  const control = new Int32Array(new SharedArrayBuffer(4 * lengthOf(Math.floor(memory.length / slotSize))));
  control[FREE] = NO_SLOT;
  control[USED] = 1;
  control[nextOf(0)] = NO_SLOT;
  return {
    control,
    memory,
    slotSize,
    overflow: BlockQueue.create(tmpDir, undefined).handle,
    compression,
    maxDisk,
  };
}
