// The step that turns a chunk of records into sorted runs.

import type { StoreHandle } from '#core/blocks';
import type { ScanSettings } from '#core/formats';
import { Kernel } from '#core/kernel';
import { type ArenaLimits, type MadeRuns, RunMaker } from '#core/runs';
import { type ChunkBytes, readerOf } from '../files/split-bytes.js';
import { defineStep, type StepContext } from '../runtime/request.js';
import { loadPlan, type RunPlan } from './run-plan.js';

export interface ChunkInput {
  readonly content: ChunkBytes;
  readonly scan: ScanSettings;
  readonly arena: ArenaLimits;
}

/** Sorts the chunk into one run, or into several if it does not fit the arena. */
export const sortChunk = defineStep(
  'sortChunk',
  async (
    input: ChunkInput & { plan: RunPlan; stores: readonly StoreHandle[] },
    context: StepContext,
  ): Promise<MadeRuns> => {
    const settings = await loadPlan(input.plan, context);
    using kernel = Kernel.borrow();
    const maker = new RunMaker(kernel, input.scan, input.arena, input.stores, settings);
    maker.add(readerOf(input.content, context));
    return maker.finish();
  },
);
