import { SpillwayError } from '#core';
import type { Request, StepContext } from '../pool/messages.js';

/** Each step is loaded when it is first needed, so that a thread starts quickly. */
export const steps = {
  runJob: async () => (await import('../jobs/job-steps.js')).runJob,
  produceToChannel: async () => (await import('../produce/produce-steps.js')).produceToChannel,
  produceToRuns: async () => (await import('../produce/produce-steps.js')).produceToRuns,
  sortChunk: async () => (await import('../sort/chunk.js')).sortChunk,
  sortBlocks: async () => (await import('../sort-values/sort-vec.js')).sortBlocks,
  checkChunk: async () => (await import('../sort-file/check-chunk.js')).checkChunk,
  mergeToRun: async () => (await import('../sort/merge-steps.js')).mergeToRun,
  mergeToFile: async () => (await import('../sort/merge-steps.js')).mergeToFile,
  mergeToSlot: async () => (await import('../sort/merge-steps.js')).mergeToSlot,
};

/** Does one step in this thread. */
export async function perform({ name, input, cancelled }: Request): Promise<unknown> {
  const context: StepContext = {
    get isCancelled() {
      return Atomics.load(cancelled, 0) !== 0;
    },
    checkpoint() {
      if (cancelled[0]) throw new SpillwayError('SPILLWAY_CLOSED', 'The operation has been cancelled');
    },
  };
  const step = await steps[name]();
  context.checkpoint();
  return step(input as never, context);
}
