// Runs the user's functions in a thread.

import { type Codec, serializeExactly } from '#core/codec';
import { now } from '../runtime/clock.js';
import { DELIVERING, JobState, LOADING, RUNNING } from '../runtime/job-state.js';
import { loadCodec } from '../runtime/options.js';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import { type Packed, packValue, snapshot, unpackEnvelope, unpackValue, vecsIn } from '../tasks/envelope.js';
import { loadTask } from '../tasks/state.js';
import type { Task } from '../tasks/task.js';
import { type JobBatch, STARTS } from './batch.js';
import { RunningJob } from './running-job.js';

let turns = 0;
let isCounting = false;

/** Counts the turns of the event loop, for as long as it is asked in each. */
function currentTurn(): number {
  if (!isCounting)
    setImmediate(() => {
      isCounting = false;
      turns++;
    });
  isCounting = true;
  return turns;
}

/** Returns a promise only if it has something to wait for, since an `await` costs more than a tiny job. */
export type Deliver = (output: unknown) => Promise<unknown> | undefined;

/** A result that ends its batch and goes back as a message. `bytes` counts the buffers that move with it. */
export interface KeptResult {
  readonly packed: Packed;
  readonly bytes: number;
}

/**
 * Calls the request's task for each input in turn. If `keeps` is true of a result, the batch stops there, and that result
 * is returned instead of delivered.
 */
export async function runBatch(
  batch: JobBatch,
  context: RequestContext,
  deliver: Deliver,
  keeps?: (output: unknown) => boolean,
): Promise<KeptResult | undefined> {
  const loaded = await loadTask(context.task as Task);
  const { call } = loaded;
  const state = new JobState(batch.state);
  const job = new RunningJob(context, loaded, batch.wantsProgress);
  const inputs = unpackEnvelope(batch.inputs, false);
  // The calling thread keeps the files of these vectors open, but only until the batch ends.
  const lent = vecsIn(batch.inputs);
  context.startedAt = now();
  try {
    // A job that has expired ends the batch. The calling thread has its error already.
    for (let index = 0; index < inputs.length && state.advance(index, RUNNING); index++) {
      context.checkpoint();
      job.begin(index, index === 0 ? batch.attempt : 1);
      if (batch.tellsStart) context.notify(STARTS);
      let output = call(inputs[index], job);
      if (isThenable(output)) {
        const turn = batch.waits && currentTurn();
        output = await output;
        if (batch.waits) batch.waits[0] = Number(turns !== turn);
      }
      // A job that returns because its signal was aborted is cancelled, and not done.
      context.checkpoint();
      if (!state.advance(index, DELIVERING)) break;
      if (keeps?.(output)) return { packed: packResult(output, context), bytes: movedBytes(context) };
      const delivery = deliver(output);
      if (delivery) await delivery;
      state.advance(index + 1, LOADING);
    }
    context.moved = undefined;
    return undefined;
  } finally {
    for (const vec of lent) vec.close();
    job.end();
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

function movedBytes({ moved = [] }: RequestContext): number {
  return moved.reduce((total, each) => total + (each instanceof ArrayBuffer ? each.byteLength : 0), 0);
}

/** For a result that goes back as a message. A vector in it moves to the caller. */
function packResult(output: unknown, { moved }: RequestContext): Packed {
  const packed = packValue(output, moved);
  for (const vec of vecsIn(packed)) vec.close();
  return packed;
}

export type RunInput = readonly [input: Packed, attempt: number, wantsProgress: boolean];

/** One call of `run`. Its phases are those of the request itself. */
export const runJob = defineRequest(
  'runJob',
  async ([packed, attempt, wantsProgress]: RunInput, context: RequestContext): Promise<Packed> => {
    const loaded = await loadTask(context.task as Task);
    const { call } = loaded;
    const { state } = context;
    const job = new RunningJob(context, loaded, wantsProgress);
    const input = unpackValue(packed, false);
    const lent = vecsIn(packed);
    try {
      if (!state.advance(state.index, RUNNING)) return undefined;
      job.begin(0, attempt);
      context.startedAt = now();
      let output = call(input, job);
      if (isThenable(output)) output = await output;
      return state.advance(state.index, DELIVERING) ? packResult(output, context) : undefined;
    } finally {
      for (const vec of lent) vec.close();
      job.end();
    }
  },
  { usesFiles: false, usesKernel: false },
);

/** Jobs whose results go to another machine. They are returned in the clone format, each encoded by the codec if there is one. */
export const runJobs = defineRequest(
  'runJobs',
  async (
    input: { batch: JobBatch; codec: Task<Codec<unknown>> | undefined },
    context: RequestContext,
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
