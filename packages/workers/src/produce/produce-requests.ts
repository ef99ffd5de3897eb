// What a thread does with a batch of producers, or of the jobs of a `map`.

import { isIterable, SpillwayError, show } from '#core/base';
import type { StoreHandle } from '#core/blocks';
import { type Codec, Shapes } from '#core/codec';
import { Kernel } from '#core/kernel';
import type { MadeRuns } from '#core/runs';
import { CompareRunMaker, ValueRunMaker } from '#core/sort';
import type { RunsReport } from '../external-sort/run-set.js';
import type { JobBatch } from '../jobs/batch.js';
import { type Deliver, type KeptResult, runBatch } from '../jobs/job-requests.js';
import { loadCodec, loadCompressor } from '../runtime/options.js';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import { type ComparePlan, loadCompareRuns } from '../sort-values/compare-requests.js';
import type { CompareTask } from '../sort-values/options.js';
import { loadValuePlan, type ValueRunTarget } from '../sort-values/sort-blocks.js';
import { holdsSharedMemory } from '../tasks/envelope.js';
import type { Task } from '../tasks/task.js';
import type { Channel } from './channel.js';
import { ChannelWriter } from './channel-writer.js';

export interface ProduceInput {
  readonly batch: JobBatch;
  readonly codec: Task<Codec<unknown>> | undefined;
  readonly shapes: SharedArrayBuffer;
}

export interface ChannelOutput {
  readonly count: number;
  readonly kept: KeptResult | undefined;
}

/** Delivers each item of what a producer returned. */
function eachItem(deliver: Deliver, context: RequestContext): Deliver {
  return async (items) => {
    if (!isIterable(items)) {
      throw new SpillwayError(
        'SPILLWAY_OPTION',
        `It returned ${show(items)}, but a producer is a generator or returns an iterable. For one result each, use map().`,
      );
    }
    if (Symbol.iterator in items) {
      for (const item of items) {
        context.checkpoint();
        const delivery = deliver(item);
        if (delivery) await delivery;
      }
    } else {
      for await (const item of items) {
        context.checkpoint();
        const delivery = deliver(item);
        if (delivery) await delivery;
      }
    }
  };
}

/** Calls the producers of a batch, and has `deliver` take each item. */
export function runProducers(
  batch: JobBatch,
  context: RequestContext,
  deliver: Deliver,
): ReturnType<typeof runBatch> {
  return runBatch(batch, context, eachItem(deliver, context));
}

/**
 * Sends each job's result or, for producers, each of its items. Returns how many values that were. A job's result that
 * holds shared memory or transfers something cannot go through the channel. It ends the batch, and is returned as `kept`.
 */
export const produceToChannel = defineRequest(
  'produceToChannel',
  async (
    input: ProduceInput & { channel: Channel; areProducers: boolean },
    context: RequestContext,
  ): Promise<ChannelOutput> => {
    const { channel } = input;
    const [codec, compressor] = await Promise.all([
      loadCodec(input.codec),
      loadCompressor(channel.compression),
    ]);
    const shapes = new Shapes(input.shapes);
    const writer = new ChannelWriter(channel, compressor, codec, shapes, context.checkpoint);
    let count = 0;
    const send: Deliver = (value) => {
      count++;
      return writer.write(value);
    };
    const needsMessage = (value: unknown): boolean => context.moved !== undefined || holdsSharedMemory(value);
    const kept = input.areProducers
      ? await runProducers(input.batch, context, send)
      : await runBatch(input.batch, context, send, codec ? undefined : needsMessage);
    return { count, kept };
  },
  { usesKernel: false },
);

/** Sorts the producers' items into runs, in this thread. */
export const produceToRuns = defineRequest(
  'produceToRuns',
  async (input: ProduceInput & ValueRunTarget, context: RequestContext): Promise<MadeRuns> => {
    const [codec, plan] = await Promise.all([loadCodec(input.codec), loadValuePlan(input, context)]);
    using kernel = Kernel.borrow();
    const maker = new ValueRunMaker(kernel, input.stores, {
      ...plan,
      codec,
      shapes: new Shapes(input.shapes),
    });
    await runProducers(input.batch, context, (value) => void maker.add(value));
    return maker.finish();
  },
);

/** Makes sorted runs of what producers give, in the order of a compare function. */
export const produceToComparedRuns = defineRequest(
  'produceToComparedRuns',
  async (
    input: {
      batch: JobBatch;
      compare: CompareTask<unknown>;
      plan: ComparePlan;
      runSize: number;
      stores: readonly StoreHandle[];
    },
    context: RequestContext,
  ): Promise<RunsReport> => {
    const sorter = await loadCompareRuns(input.plan, context, input.compare);
    const maker = new CompareRunMaker(sorter, input.stores[0] as StoreHandle, input.runSize);
    await runProducers(input.batch, context, (value) => void maker.add(value));
    maker.flush();
    return { runs: maker.runs };
  },
  { usesKernel: false },
);
