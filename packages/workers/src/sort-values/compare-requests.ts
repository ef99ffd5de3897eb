// What a thread does in a sort whose `compare` is a task.

import { ByteWriter, copyShared } from '#core/base';
import type { StoreHandle } from '#core/blocks';
import { type Codec, Encoder, Shapes } from '#core/codec';
import type { Run } from '#core/runs';
import { CompareRuns, type ValueCut } from '#core/sort';
import type { BlockReport } from '../driver/block-writer.js';
import { outputBlockSize, rangeWriter } from '../external-sort/merge-requests.js';
import { loadPlan, type RunPlan } from '../external-sort/run-plan.js';
import type { RunsReport } from '../external-sort/run-set.js';
import { loadCodec } from '../runtime/options.js';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import type { Task } from '../tasks/task.js';
import { type CompareTask, loadCompare } from './options.js';
import { BATCH_BYTES } from './value-runs.js';

export interface ComparePlan extends RunPlan {
  readonly reverse: boolean;
  readonly codec: Task<Codec<unknown>> | undefined;
  readonly shapes: SharedArrayBuffer;
}

/** By default the comparison is the task that the request was dispatched with. */
export async function loadCompareRuns(
  plan: ComparePlan,
  context: RequestContext,
  task = context.task as CompareTask<unknown>,
): Promise<CompareRuns<unknown>> {
  const [given, codec, settings] = await Promise.all([
    loadCompare(task, plan.reverse),
    loadCodec(plan.codec),
    loadPlan(plan, context),
  ]);
  const { checkpoint } = context;
  const compare = (a: unknown, b: unknown): number => {
    checkpoint();
    return given(a, b);
  };
  return new CompareRuns({ ...settings, compare, codec, shapes: new Shapes(plan.shapes) });
}

/** Makes a run of encoded values. */
export const sortCompared = defineRequest(
  'sortCompared',
  async (
    input: { plan: ComparePlan; bytes: Uint8Array; stores: readonly StoreHandle[] },
    context,
  ): Promise<RunsReport> => {
    const sorter = await loadCompareRuns(input.plan, context);
    const own = Buffer.allocUnsafe(input.bytes.length);
    copyShared(input.bytes, own);
    return { runs: [sorter.sort(own, input.stores[0] as StoreHandle)] };
  },
  { usesKernel: false },
);

/** Merges runs into a longer one. */
export const mergeCompared = defineRequest(
  'mergeCompared',
  async (
    input: { plan: ComparePlan; runs: readonly Run[]; stores: readonly StoreHandle[] },
    context,
  ): Promise<RunsReport> => {
    const sorter = await loadCompareRuns(input.plan, context);
    return { runs: [sorter.write(sorter.merge(input.runs), input.stores[0] as StoreHandle)] };
  },
  { usesKernel: false },
);

/**
 * Merges about `size` bytes from a cut on, for the consumer. It first notifies its caller of the cut where it will end,
 * or of undefined for the last range, so that another thread can start there.
 */
export const mergeComparedRange = defineRequest(
  'mergeComparedRange',
  async (
    input: { plan: ComparePlan; runs: readonly Run[]; from: ValueCut; size: number; store: StoreHandle },
    context,
  ): Promise<BlockReport> => {
    const { runs, from } = input;
    const sorter = await loadCompareRuns(input.plan, context);
    const to = sorter.cutAfter(runs, from, input.size);
    context.notify(to);
    const writer = rangeWriter(input.store, runs);
    const block = new ByteWriter(BATCH_BYTES);
    const encoder = new Encoder(block, sorter.storage.codec, sorter.storage.shapes);
    let [rows, ends] = [0, [] as number[]];
    const flush = (): void => {
      writer.write(block.content, { rows, size: block.length, metadata: [...ends, block.length] });
      block.clear();
      [rows, ends] = [0, []];
    };
    // These blocks grow in the heap's buffers, so they are kept smaller than the kernel's.
    const blockSize = outputBlockSize(input.store) / 4;
    for (const values of sorter.merge(runs, from, to)) {
      for (const value of values) {
        if (block.length >= blockSize) flush();
        else if (block.length - (ends.at(-1) ?? 0) >= BATCH_BYTES) ends.push(block.length);
        encoder.write(value);
        rows++;
      }
    }
    if (rows > 0) flush();
    return { blocks: writer.blocks };
  },
  { usesKernel: false },
);
