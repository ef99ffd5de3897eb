// What a thread does with some blocks of a SwapVec.

import { receiveList, type SharedList } from '#core/collections';
import { Kernel } from '#core/kernel';
import type { MadeRuns } from '#core/runs';
import { ValueRunMaker, type ValueRunPlan } from '#core/sort';
import { loadPlan, type RunsTarget } from '../external-sort/run-plan.js';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import { loadKeys, type ValueOrder } from './options.js';

/** How a request is to make runs of values, and where. */
export interface ValueRunTarget extends RunsTarget {
  readonly keys: ValueOrder<unknown>['keys'];
}

export async function loadValuePlan(
  { keys, plan, arena }: ValueRunTarget,
  context: RequestContext,
): Promise<Omit<ValueRunPlan<unknown>, 'codec' | 'shapes'>> {
  return { ...(await loadPlan(plan, context)), keys: await loadKeys(keys), arena };
}

export const sortBlocks = defineRequest(
  'sortBlocks',
  async (input: ValueRunTarget & { part: SharedList }, context: RequestContext): Promise<MadeRuns> => {
    const plan = await loadValuePlan(input, context);
    const list = receiveList(input.part, false);
    using kernel = Kernel.borrow();
    const { storage, shapes } = list;
    const maker = new ValueRunMaker(kernel, input.stores, { ...plan, codec: storage.codec, shapes });
    for (const block of input.part.blocks) {
      context.checkpoint();
      list.reader.readEncoded(block, (value, bytes, start, end) =>
        maker.addEncoded(value, bytes, start, end),
      );
    }
    return maker.finish();
  },
);
