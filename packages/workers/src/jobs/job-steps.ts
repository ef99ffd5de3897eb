// Runs the user's functions in a thread.

import { type Codec, serializeExactly } from '#core/codec';
import { loadCodec } from '../runtime/options.js';
import { defineStep, type StepContext } from '../runtime/step.js';
import { type Envelope, packEnvelope, snapshot, unpackEnvelope, vecsIn } from '../tasks/envelope.js';
import { loadTask } from '../tasks/state.js';
import type { Task } from '../tasks/task.js';
import { BatchState, DELIVERING, type JobBatch, RUNNING } from './batch.js';
import { RunningJob } from './running-job.js';

/** Returns a promise only if it has something to wait for, since an `await` costs more than a tiny job. */
export type Deliver = (output: unknown) => Promise<unknown> | undefined;

/** Calls the batch's function for each input in turn. */
export async function runBatch(batch: JobBatch, context: StepContext, deliver: Deliver): Promise<void> {
  const { call, ...loaded } = await loadTask(batch.task);
  const state = new BatchState(batch.state);
  const job = new RunningJob(batch, state, context, loaded);
  const inputs = unpackEnvelope(batch.inputs, false);
  // The calling thread keeps the files of these vectors open, but only until the batch ends.
  const lent = vecsIn(batch.inputs);
  try {
    // A job that has expired ends the batch. The calling thread has its error already.
    for (let index = 0; index < inputs.length && state.advance(index, RUNNING); index++) {
      context.checkpoint();
      let output = call(inputs[index], job);
      if (isThenable(output)) output = await output;
      if (!state.advance(index, DELIVERING)) break;
      const delivery = deliver(output);
      if (delivery) await delivery;
    }
  } finally {
    for (const vec of lent) vec.close();
    job.end();
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** One job, whose result goes back as a message. A vector in it moves to the caller. */
export const runJob = defineStep(
  'runJob',
  async ({ batch }: { batch: JobBatch }, context: StepContext): Promise<Envelope<unknown>> => {
    let result = packEnvelope<unknown>(undefined);
    await runBatch(batch, context, (output) => {
      result = packEnvelope(output);
      for (const vec of vecsIn(result)) vec.close();
      return undefined;
    });
    return result;
  },
  { usesFiles: false, usesKernel: false },
);

/** Jobs whose results go to another machine. They are returned in the clone format, each encoded by the codec if there is one. */
export const runJobs = defineStep(
  'runJobs',
  async (
    input: { batch: JobBatch; codec: Task<Codec<unknown>> | undefined },
    context: StepContext,
  ): Promise<Uint8Array> => {
    const codec = await loadCodec(input.codec);
    const outputs: unknown[] = [];
    await runBatch(
      input.batch,
      context,
      (output) => void outputs.push(snapshot(codec ? codec.encode(output) : output)),
    );
    return serializeExactly(outputs);
  },
  { usesFiles: false, usesKernel: false },
);
