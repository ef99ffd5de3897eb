// The last merge of a sort. Its order is cut into key ranges, which the threads merge at the same time.

import { clamp, KiB, MiB } from '#core/base';
import type { FileHandle } from '#core/io';
import { type MergeLimits, planPass, planRanges, type Range } from '#core/runs';
import { ResourcePool } from '../runtime/resource-pool.js';
import { arenaSize } from './budget.js';
import { mergeInTurn, mergeToFile, mergeToSlot, type SlotContent } from './merge-steps.js';
import { loadPlan } from './run-plan.js';
import type { RunSet } from './run-set.js';

/** Ranges of at least 4 MiB amortise the set-up of a merge. The 64 MiB cap keeps progress updates frequent. */
const SMALL_RANGE = 4 * MiB;
const LARGE_RANGE = 64 * MiB;
const FIRST_RANGE = MiB;
/**
 * A range reads one block of each run only in part. To keep that waste low, it is this many times larger than those
 * blocks.
 */
const RANGE_OVER_BLOCKS = 32;
/** Starting a range takes as long for each run as merging this much. */
const START_COST = 32 * KiB;
const FEWEST_RUNS = 8;
const FEW_THREADS = 2;
/**
 * The share of a slot or buffer that a range is planned to fill. It is cut at the first fence past that size, and so
 * needs room to spare.
 */
const FILL = 0.75;

/** Records in their final order. The bytes are valid until the next batch is asked for. */
export interface Batch {
  readonly pieces: readonly Uint8Array[];
  /** The same bytes, cut between records into parts of about a block's size. */
  blocks(): Uint8Array[];
  readonly count: number;
}

/** Ranges shrink towards the end, so that the threads end together. `most` bounds one that starts after so many bytes. */
async function rangesOf(set: RunSet, most: (before: number) => number): Promise<Generator<Range>> {
  const { runs, budget, operation, payloadBytes } = set;
  const blocks = runs.length * budget.blockSize;
  const even = set.isSmall ? Infinity : payloadBytes / budget.threads / 2;
  const least = Math.min(even, Math.max(SMALL_RANGE, blocks * 2));
  const largest = Math.max(LARGE_RANGE, blocks * RANGE_OVER_BLOCKS);
  const sizeAt = (before: number): number =>
    clamp(Math.max(least, Math.min((payloadBytes - before) / budget.threads / 2, largest)), 1, most(before));
  return planRanges(
    runs,
    sizeAt,
    await loadPlan(set.plan, { checkpoint: () => operation.signal.throwIfAborted() }),
  );
}

/** Gives each range to a thread, and frees the spill files behind them. */
async function mergeRanges(
  set: RunSet,
  most: number,
  merge: (range: Range, index: number) => Promise<unknown>,
): Promise<void> {
  const { operation, budget } = set;
  const freeThreads = new ResourcePool<void>(Array(budget.threads).fill(undefined));
  let allSoFar: Promise<unknown> = Promise.resolve();
  let index = 0;
  for (const range of await rangesOf(set, () => most)) {
    await operation.until(freeThreads.take());
    const merged = merge(range, index++).then(() => freeThreads.give());
    allSoFar = operation.watch(Promise.all([allSoFar, merged]).then(() => void set.release(range.to)));
  }
  await operation.until(allSoFar);
}

/** Has the threads write their ranges by position, which is known only if no record is dropped on the way. */
export async function mergeIntoFile(
  set: RunSet,
  file: FileHandle,
  start: number,
  onWritten: (bytes: number) => void,
): Promise<number> {
  const { operation, runs, plan, isSmall } = set;
  await mergeRanges(set, Infinity, (range) =>
    operation.run(mergeToFile, { runs, plan, range, file, start }, { isInline: isSmall }).then(onWritten),
  );
  return runs.reduce((total, run) => total + run.count, 0);
}

/** For ranges that have to fit in `memory`. With more runs, they would take longer to start than to merge. */
function shortRangeLimits(memory: number): MergeLimits {
  return { memory, runs: Math.max(FEWEST_RUNS, memory / START_COST) };
}

/** Merging in turn gives half a thread's memory to the runs' blocks, and half to output that waits for its turn. */
function parallelTurnLimits({ budget }: RunSet): MergeLimits {
  return shortRangeLimits(budget.threadMemory / 2);
}

/**
 * Whether the threads should merge long ranges one after another, and hold no output back. That takes many more runs
 * than short ranges do, and with few threads it is faster than a merge pass first.
 */
function mergesSerially(set: RunSet): boolean {
  const { threads, threadMemory } = set.budget;
  return (
    threads <= FEW_THREADS && planPass(set.runs, threadMemory, threads, parallelTurnLimits(set)) !== undefined
  );
}

export function turnMergeLimits(set: RunSet): MergeLimits {
  return mergesSerially(set) ? { memory: set.budget.threadMemory, runs: Infinity } : parallelTurnLimits(set);
}

/**
 * Has the threads write their ranges one after another, at a descriptor's own position. The plan must have no
 * `limit`.
 */
export async function mergeIntoSequence(
  set: RunSet,
  file: FileHandle,
  onWritten: (bytes: number) => void,
): Promise<number> {
  const { operation, runs, plan, budget, isSmall } = set;
  const blocks = runs.length * budget.blockSize;
  // How much output a thread may hold until its turn. Half an arena reuses memory that is touched already, but with
  // many runs it takes more, or ranges would read more than they write.
  const wanted = Math.max(arenaSize(budget, 0) / 2, blocks * 2);
  const room = mergesSerially(set) ? 0 : Math.floor(Math.min(wanted, parallelTurnLimits(set).memory));
  const current = new Int32Array(new SharedArrayBuffer(4));
  let records = 0;
  await mergeRanges(set, room > 0 ? room * FILL : Infinity, async (range, index) => {
    const input = { runs, plan, range, file, room, turn: { current, index } };
    const { bytes, count } = await operation.run(mergeInTurn, input, { isInline: isSmall });
    records += count;
    onWritten(bytes);
  });
  return records;
}

export function slotMergeLimits({ budget }: RunSet): MergeLimits {
  return shortRangeLimits(Math.min(budget.threadMemory, budget.slotSize));
}

/** Yields the ranges in order, while the threads fill the other slots ahead of the consumer. */
export async function* mergeIntoSlots(set: RunSet, blockSize = set.budget.blockSize): AsyncGenerator<Batch> {
  const { operation, runs, plan, budget, isSmall } = set;
  // The consumer waits for the first range, so that is a short one.
  const first = set.isSmall ? Infinity : Math.max(FIRST_RANGE, runs.length * budget.blockSize);
  const ranges = await rangesOf(set, (before) =>
    Math.min(first + before / budget.threads / 2, budget.slotSize * FILL),
  );
  const freeThreads = new ResourcePool<void>(Array(budget.threads).fill(undefined));
  const filling: { range: Range; slot: Uint8Array; content: Promise<SlotContent> }[] = [];
  let wanted = plan.limit;

  const fill = async (range: Range, slot: Uint8Array): Promise<SlotContent> => {
    await operation.until(freeThreads.take());
    const input = { runs, plan: { ...plan, blockSize, limit: wanted }, range, slot };
    return operation.run(mergeToSlot, input, { isInline: isSmall }).finally(() => freeThreads.give());
  };
  const startNext = (slot: Uint8Array): void => {
    const { value: range } = ranges.next();
    if (range) filling.push({ range, slot, content: operation.watch(fill(range, slot)) });
  };

  try {
    for (const slot of set.slots) startNext(slot);
    for (let next = filling.shift(); next && wanted > 0; next = filling.shift()) {
      const { range, slot } = next;
      let content = await next.content;
      // The range was started before the ones ahead of it had been counted against the limit.
      if (content.count > wanted) content = await fill(range, slot);
      const { ends, overflow, count, bookmark } = content;
      const last = overflow ? [overflow] : [];
      wanted -= count;
      if (!bookmark) set.release(range.to);
      const blocks = (): Uint8Array[] => [
        ...ends.map((end, index) => slot.subarray(ends[index - 1] ?? 0, end)),
        ...last,
      ];
      yield { pieces: [slot.subarray(0, ends.at(-1) ?? 0), ...last], blocks, count };
      if (wanted === 0) return;
      const rest = { from: bookmark, to: range.to };
      if (bookmark) filling.unshift({ range: rest, slot, content: operation.watch(fill(rest, slot)) });
      else startNext(slot);
    }
  } finally {
    ranges.return(undefined);
  }
}
