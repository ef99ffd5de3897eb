import { SpillwayError } from '#core';
import { runJob, runJobs } from '../jobs/job-steps.js';
import { produceToChannel, produceToRuns } from '../produce/produce-steps.js';
import { sortChunk } from '../sort/chunk.js';
import { mergeToFile, mergeToPart, mergeToRun, mergeToSlot } from '../sort/merge-steps.js';
import { checkChunk } from '../sort-file/check-chunk.js';
import { sortBlocks } from '../sort-values/sort-blocks.js';
import type { StepContext } from './context.js';

/** The pieces of work that a thread can do. */
export const steps = {
  runJob,
  runJobs,
  produceToChannel,
  produceToRuns,
  sortChunk,
  sortBlocks,
  checkChunk,
  mergeToRun,
  mergeToFile,
  mergeToSlot,
  mergeToPart,
};

export type StepName = keyof typeof steps;
export type StepInput<Name extends StepName> = Parameters<(typeof steps)[Name]>[0];
export type StepOutput<Name extends StepName> = Awaited<ReturnType<(typeof steps)[Name]>>;

/** What the coordinator sends to a thread. */
export interface Request<Name extends StepName = StepName> {
  readonly name: Name;
  readonly input: StepInput<Name>;
  /** Shared memory. Its one element is set when the work is no longer wanted. */
  readonly cancelled: Int32Array;
}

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
  // A step on the calling thread starts only when its caller has gone on.
  await undefined;
  context.checkpoint();
  return steps[name](input as never, context);
}
