// The sizes of arenas and splits that follow from a budget.

import { clamp, KiB, MiB } from '#core/base';
import { type Budget, LARGE_BLOCK, USUAL_ARENA } from '../runtime/budget.js';

const SMALLEST_CHUNK = 16 * KiB;
/** The kernel counts the lines of a chunk in 32 bits. */
const LARGEST_ORDERED_CHUNK = 1024 * MiB;

/** An arena grows past its usual size only when `inputSize` would make more runs than one pass can merge. */
export function arenaSize({ threadMemory, blockSize }: Budget, inputSize: number): number {
  return clamp(Math.sqrt(2 * inputSize * blockSize), Math.min(USUAL_ARENA, threadMemory), threadMemory);
}

/**
 * The size of the next chunk, after `done` of `size` bytes. It is half an arena at most, since keys and sort entries
 * take room too, and small enough to give every thread a chunk.
 */
export function chunkSize(budget: Budget, size: number | undefined, done: number): number {
  const most = Math.min(arenaSize(budget, size ?? done) / 2, size === undefined ? budget.slotSize : Infinity);
  // A stream starts with what one thread sorts at once, and its chunks grow as it goes on. The last chunks of a file
  // shrink, so that the threads end together.
  const even =
    size === undefined
      ? done / budget.threads
      : Math.max((size - done) / budget.threads + KiB, Math.min(most, size / budget.threads) / 4);
  return clamp(Math.min(Math.max(even, budget.inlineBytes), most), SMALLEST_CHUNK, Infinity);
}

/**
 * The sizes for `files` that are expected to be in order. Their chunks need no arena, so each thread gets only a few.
 * That makes few runs, whose blocks can be large.
 */
export function orderedSizes(budget: Budget, size: number, files: number): { chunk: number; block: number } {
  const chunk = clamp(size / budget.threads / 4, SMALLEST_CHUNK, LARGEST_ORDERED_CHUNK);
  const runs = files + size / chunk;
  return { chunk, block: clamp(budget.threadMemory / 8 / runs, budget.blockSize, LARGE_BLOCK) };
}
