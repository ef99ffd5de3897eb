// Runs the user's functions in a thread.

import type { Endpoint } from 'comlink';
import { type Codec, serializeExactly } from '#core';
import { loadCodec } from '../pool/options.js';
import { type Cargo, packCargo, snapshot, unpackCargo, vecsIn } from '../tasks/cargo.js';
import { loadFunction } from '../tasks/load.js';
import type { Task } from '../tasks/task.js';
import type { StepContext } from '../worker/context.js';
import { type Coordinator, INDEX, IS_DELIVERING, type JobBatch } from './batch.js';
import { RunningJob } from './running-job.js';

/** Returns a promise only if it has something to wait for, since an `await` costs more than a tiny job. */
export type Deliver = (output: unknown) => Promise<unknown> | undefined;

/** Calls the batch's function for each input in turn. */
export async function runBatch(batch: JobBatch, context: StepContext, deliver: Deliver): Promise<void> {
  const { link, position } = batch;
  const call = await loadFunction(batch.task);
  const coordinator = link && (await import('comlink')).wrap<Coordinator>(link as unknown as Endpoint);
  const job = new RunningJob(batch, context, coordinator);
  const inputs = unpackCargo(batch.inputs, false);
  // The coordinator keeps their files open, but only until the batch ends.
  const lent = vecsIn(batch.inputs);
  try {
    for (let index = 0; Atomics.store(position, INDEX, index) < inputs.length; index++) {
      context.checkpoint();
      let output = call(inputs[index], job);
      if (isThenable(output)) output = await output;
      const delivery = deliver(output);
      if (!delivery) continue;
      Atomics.store(position, IS_DELIVERING, 1);
      await delivery;
      Atomics.store(position, IS_DELIVERING, 0);
    }
  } finally {
    for (const vec of lent) vec.close();
    await job.end();
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** One job, whose result goes back as a message. A vector in it moves to the caller. */
export async function runJob({ batch }: { batch: JobBatch }, context: StepContext): Promise<Cargo<unknown>> {
  let result: Cargo<unknown> | undefined;
  await runBatch(batch, context, (output) => {
    result = packCargo(output);
    for (const vec of vecsIn(result)) vec.close();
    return undefined;
  });
  return result as Cargo<unknown>;
}

/** Jobs whose results go to another machine. They are returned in the clone format, each encoded by the codec if there is one. */
export async function runJobs(
  input: { batch: JobBatch; codec: Task<Codec<unknown>> | undefined },
  context: StepContext,
): Promise<Uint8Array> {
  const codec = await loadCodec(input.codec);
  const outputs: unknown[] = [];
  await runBatch(
    input.batch,
    context,
    (output) => void outputs.push(snapshot(codec ? codec.encode(output) : output)),
  );
  return serializeExactly(outputs);
}
