// What a thread does in a sort whose `compare` is a task.

import { copyShared, KiB } from '#core/base';
import type { StoreHandle } from '#core/blocks';
import { type Codec, Shapes } from '#core/codec';
import { CompareRuns, type ValueCut, type ValueRun, ValueRunFormat, type ValueStorage } from '#core/sort';
import { loadPlan, type RunPlan } from '../external-sort/run-plan.js';
import { loadCodec } from '../runtime/options.js';
import { defineStep, type StepContext } from '../runtime/step.js';
import type { Task } from '../tasks/task.js';
import { type CompareTask, loadCompare } from './options.js';

/** What the consumer decodes at once. */
const OUTPUT_BLOCK = 16 * KiB;

export interface ComparePlan extends RunPlan {
  readonly reverse: boolean;
  readonly codec: Task<Codec<unknown>> | undefined;
  readonly shapes: SharedArrayBuffer;
}

/** By default the comparison is the task that the step was dispatched with. */
export async function loadCompareRuns(
  plan: ComparePlan,
  context: StepContext,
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

/** How merged values travel to the consumer. */
export function outputFormat<T>({ codec, shapes }: ValueStorage<T>): ValueRunFormat<T> {
  return new ValueRunFormat({ codec, shapes, compressor: undefined, blockSize: OUTPUT_BLOCK });
}

/** Makes a run of encoded values. */
export const sortCompared = defineStep(
  'sortCompared',
  async (input: { plan: ComparePlan; bytes: Uint8Array; store: StoreHandle }, context): Promise<ValueRun> => {
    const sorter = await loadCompareRuns(input.plan, context);
    const own = Buffer.allocUnsafe(input.bytes.length);
    copyShared(input.bytes, own);
    return sorter.sort(own, input.store);
  },
  { usesKernel: false },
);

/** Merges runs into a longer one. */
export const mergeCompared = defineStep(
  'mergeCompared',
  async (
    input: { plan: ComparePlan; runs: readonly ValueRun[]; store: StoreHandle },
    context,
  ): Promise<ValueRun> => {
    const sorter = await loadCompareRuns(input.plan, context);
    return sorter.write(sorter.merge(input.runs), input.store);
  },
  { usesKernel: false },
);

/**
 * Merges about `size` bytes from a cut on, for the consumer. It first notifies its caller of the cut where it will end,
 * or of undefined for the last range, so that another thread can start there.
 */
export const mergeComparedRange = defineStep(
  'mergeComparedRange',
  async (
    input: { plan: ComparePlan; runs: readonly ValueRun[]; from: ValueCut; size: number; store: StoreHandle },
    context,
  ): Promise<ValueRun> => {
    const { runs, from } = input;
    const sorter = await loadCompareRuns(input.plan, context);
    const to = sorter.cutAfter(runs, from, input.size);
    context.notify(to);
    return outputFormat(sorter.storage).write(sorter.merge(runs, from, to), input.store);
  },
  { usesKernel: false },
);
