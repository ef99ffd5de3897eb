// The request that turns a split of records into sorted runs.

import type { ScanSettings } from '#core/formats';
import { Kernel } from '#core/kernel';
import { type ArenaLimits, type MadeRuns, RunMaker } from '#core/runs';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import { readerOf, type SplitBytes } from '../storage/bytes/split-bytes.js';
import { loadPlan, type RunsTarget } from './run-plan.js';

export interface ScanRequest {
  readonly content: SplitBytes;
  readonly scan: ScanSettings;
  readonly arena: ArenaLimits;
}

/** Sorts the split into one run, or into several if it does not fit the arena. */
export const sortSplit = defineRequest(
  'sortSplit',
  async (input: ScanRequest & RunsTarget, context: RequestContext): Promise<MadeRuns> => {
    const settings = await loadPlan(input.plan, context);
    using kernel = Kernel.borrow();
    const maker = new RunMaker(kernel, input.scan, input.arena, input.stores, settings);
    maker.add(readerOf(input.content, context));
    return maker.finish();
  },
);
