// What a thread does with some blocks of a SwapVec.

import type { StoreHandle } from '#core/blocks';
import { receiveList, type SharedList } from '#core/collections';
import { Kernel } from '#core/kernel';
import type { ArenaLimits, MadeRuns } from '#core/runs';
import { ValueRunMaker } from '#core/sort';
import { loadPlan, type RunPlan } from '../external-sort/run-plan.js';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import { loadKeys, type ValueOrder } from './options.js';

export const sortBlocks = defineRequest(
  'sortBlocks',
  async (
    input: {
      part: SharedList;
      keys: ValueOrder<unknown>['keys'];
      plan: RunPlan;
      arena: ArenaLimits;
      stores: readonly StoreHandle[];
    },
    context: RequestContext,
  ): Promise<MadeRuns> => {
    const [keys, settings] = await Promise.all([loadKeys(input.keys), loadPlan(input.plan, context)]);
    const list = receiveList(input.part, false);
    using kernel = Kernel.borrow();
    const plan = { ...settings, keys, codec: list.storage.codec, shapes: list.shapes, arena: input.arena };
    const maker = new ValueRunMaker(kernel, input.stores, plan);
    for (const block of input.part.blocks) {
      context.checkpoint();
      list.reader.readEncoded(block, (value, bytes, start, end) =>
        maker.addEncoded(value, bytes, start, end),
      );
    }
    return maker.finish();
  },
);
