// The sizes of arenas and splits that follow from a budget.

import { clamp, KiB, MiB } from '#core/base';
import { type Budget, LARGE_BLOCK, USUAL_ARENA } from '../runtime/budget.js';

const SMALLEST_SPLIT = 16 * KiB;
/** The kernel counts the lines of a split in 32 bits. */
const LARGEST_ORDERED_SPLIT = 1024 * MiB;

/** An arena grows past its usual size only when `inputSize` would make more runs than one pass can merge. */
export function arenaSize({ threadMemory, blockSize }: Budget, inputSize: number): number {
  return clamp(Math.sqrt(2 * inputSize * blockSize), Math.min(USUAL_ARENA, threadMemory), threadMemory);
}

/**
 * The size of the next split, after `done` of `size` bytes. It is half an arena at most, since keys and sort entries
 * take room too, and small enough to give every thread a split.
 */
export function splitSize(budget: Budget, size: number | undefined, done: number): number {
  const most = Math.min(arenaSize(budget, size ?? done) / 2, size === undefined ? budget.slotSize : Infinity);
  // A stream starts with what one thread sorts at once, and its splits grow as it goes on. The last splits of a file
  // shrink, so that the threads end together.
  const even =
    size === undefined
      ? done / budget.threads
      : Math.max((size - done) / budget.threads + KiB, Math.min(most, size / budget.threads) / 4);
  return clamp(Math.min(Math.max(even, budget.inlineBytes), most), SMALLEST_SPLIT, Infinity);
}

/**
 * The sizes for `files` that are expected to be in order. Their splits need no arena, so each thread gets only a few.
 * That makes few runs, whose blocks can be large.
 */
export function orderedSizes(budget: Budget, size: number, files: number): { split: number; block: number } {
  const split = clamp(size / budget.threads / 4, SMALLEST_SPLIT, LARGEST_ORDERED_SPLIT);
  const runs = files + size / split;
  return { split, block: clamp(budget.threadMemory / 8 / runs, budget.blockSize, LARGE_BLOCK) };
}
