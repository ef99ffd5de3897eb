// The last merge of a sort whose `compare` is a task. Each thread finds the end of its range first, and the next starts
// there while it merges.

import { clamp, MiB } from '#core/base';
import type { Store } from '#core/blocks';
import { startOf, type ValueCut, type ValueRun } from '#core/sort';
import type { Budget } from '../external-sort/budget.js';
import type { Dispatch } from '../runtime/executor.js';
import type { Operation } from '../runtime/operation.js';
import { ResourcePool } from '../runtime/resource-pool.js';
import { type ComparePlan, mergeComparedRange } from './compare-steps.js';

/** The ends of a range cut through one block of each run. To keep that waste low, a range is many times those blocks. */
export const LEAST_RANGE_OVER_BLOCKS = 8;
const MOST_RANGE_OVER_BLOCKS = 32;
const USUAL_RANGE = MiB;
/** The share of a slot that a range is planned to fill. What does not fit goes on in a spill file. */
const FILL = 0.75;

interface RangeMerge {
  readonly operation: Operation;
  readonly budget: Budget;
  readonly plan: ComparePlan;
  readonly dispatch: Dispatch;
  readonly slots: readonly Uint8Array[];
  openStore(head: Uint8Array): Store;
}

/** Yields the merged ranges in order, while the threads fill the other slots ahead of the consumer. */
export async function* mergedRanges(merge: RangeMerge, runs: readonly ValueRun[]): AsyncGenerator<ValueRun> {
  const { operation, plan, budget, dispatch } = merge;
  const freeThreads = new ResourcePool<void>(Array(budget.threads).fill(undefined));
  let lastCut: Promise<unknown> = Promise.resolve(runs.map(startOf));

  const fill = async (slot: Store): Promise<ValueRun | undefined> => {
    const start = lastCut;
    let onNotice: (cut: unknown) => void = () => {};
    lastCut = new Promise((resolve) => (onNotice = resolve));
    const from = (await operation.until(start)) as ValueCut | undefined;
    if (!from) return void onNotice(undefined);
    await operation.until(freeThreads.take());
    const input = { plan, runs, from, size: rangeSize(merge, runs, from), store: slot.handle };
    return operation
      .run(mergeComparedRange, input, { ...dispatch, onNotice })
      .finally(() => freeThreads.give());
  };
  const filling: { slot: Store; range: Promise<ValueRun | undefined> }[] = [];
  const startNext = (slot: Store): void => void filling.push({ slot, range: operation.watch(fill(slot)) });

  for (const head of merge.slots) startNext(merge.openStore(head));
  for (let next = filling.shift(); next; next = filling.shift()) {
    const { slot } = next;
    const range = await next.range;
    if (!range) return;
    yield range;
    // Only closing a store takes its file off the disk quota.
    const hasFile = slot.spilledBytes > 0;
    if (hasFile) slot.close();
    else slot.clear();
    startNext(hasFile ? merge.openStore(slot.handle.head) : slot);
  }
}

/** Ranges shrink towards the end, so that the threads end together. */
function rangeSize({ budget, plan }: RangeMerge, runs: readonly ValueRun[], from: ValueCut): number {
  const blocks = runs.length * plan.blockSize;
  const rest = runs.reduce((sum, { records }, index) => sum + records.end - (from[index]?.position ?? 0), 0);
  const most = Math.max(USUAL_RANGE, blocks * MOST_RANGE_OVER_BLOCKS);
  return Math.min(
    clamp(rest / budget.threads / 2, blocks * LEAST_RANGE_OVER_BLOCKS, most),
    budget.slotSize * FILL,
  );
}
