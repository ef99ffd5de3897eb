import { SpillwayError, show } from '#core/base';
import type { Dispatch } from '../runtime/executor.js';
import { Operation } from '../runtime/operation.js';
import { packEnvelope, releaseEnvelope } from '../tasks/envelope.js';
import { describeTask } from '../tasks/task.js';
import { BatchState, type JobBatch, type ProgressNotice } from './batch.js';
import type { JobSettings } from './options.js';
import { watchTimeout } from './timeout.js';

/** How many jobs of a pool are in each state. Each input of `map` or `produce` is a job. */
export interface PoolStats {
  /** Waiting for a thread. All inputs in a collection count, and those that have been pulled from a generator or a stream. */
  queued: number;
  running: number;
  done: number;
  /** Failed for good, after any retries. A job that is cancelled counts too. */
  failed: number;
}

/** Starts the step that does a batch. */
export type StartBatch<Output> = (attempt: Operation, batch: JobBatch, dispatch: Dispatch) => Promise<Output>;

interface BatchHooks {
  /** Is called when the batch has got a thread. */
  onStart?(): void;
  /** Whether what a failed step left behind allows a retry. */
  canResume?(): boolean;
}

interface Failure {
  readonly error: unknown;
  /** The index of the input that the batch had reached. */
  readonly index: number;
}

/** Sees batches of jobs through: progress, timeouts, retries, and errors that name their input. */
export class JobRunner {
  readonly #operation: Operation;
  readonly #task: JobBatch['task'];
  readonly #settings: JobSettings;
  readonly #stats: PoolStats;
  /** Inputs that count as queued, and have not been given to `run` yet. */
  #expected = 0;

  constructor(operation: Operation, task: JobBatch['task'], settings: JobSettings, stats: PoolStats) {
    this.#operation = operation;
    this.#task = task;
    this.#settings = settings;
    this.#stats = stats;
  }

  /** Counts inputs as queued that will be given to `run` later, until the operation ends. */
  expect(count: number): this {
    this.#expected = count;
    this.#stats.queued += count;
    this.#operation.defer(() => this.#takeExpected(Infinity));
    return this;
  }

  /** After a failure, goes on from the input that failed. */
  async run<Output>(
    all: readonly unknown[],
    start: StartBatch<Output>,
    hooks: BatchHooks = {},
  ): Promise<Output> {
    const stats = this.#stats;
    this.#takeExpected(all.length);
    stats.queued += all.length;
    for (let inputs = all, attempt = 1; ; attempt++) {
      const outcome = await this.#attempt(inputs, attempt, start, hooks);
      const done = 'error' in outcome ? outcome.index : inputs.length;
      stats.queued -= done;
      stats.done += done;
      if (!('error' in outcome)) return outcome.output;

      inputs = inputs.slice(done);
      if (done > 0) attempt = 1;
      const { aborted } = this.#operation.signal;
      if (!aborted && attempt <= this.#settings.retries && (hooks.canResume?.() ?? true)) continue;
      stats.queued -= inputs.length;
      stats.failed++;
      throw aborted ? outcome.error : this.#blame(outcome.error, inputs[0]);
    }
  }

  #takeExpected(most: number): void {
    const count = Math.min(most, this.#expected);
    this.#expected -= count;
    this.#stats.queued -= count;
  }

  async #attempt<Output>(
    inputs: readonly unknown[],
    attempt: number,
    start: StartBatch<Output>,
    hooks: BatchHooks,
  ): Promise<{ output: Output } | Failure> {
    const { priority, timeout, wantsProgress } = this.#settings;
    const operation = new Operation(this.#operation.executor, [this.#operation.signal]);
    const state = new BatchState();
    const dispatch: Dispatch = {
      priority,
      isJob: true,
      onStart: () => {
        hooks.onStart?.();
        this.#countRunning(1);
        if (timeout < Infinity)
          operation.defer(watchTimeout(state, timeout, (error) => operation.fail(error)));
      },
      onEnd: () => this.#countRunning(-1),
      onNotice: (notice) => {
        if (!operation.hasEnded) this.#reportProgress(notice as ProgressNotice, inputs);
      },
    };
    try {
      const output = await operation.complete(() => {
        const envelope = packEnvelope(inputs);
        operation.defer(() => releaseEnvelope(envelope));
        const batch = { task: this.#task, inputs: envelope, attempt, state: state.words, wantsProgress };
        return start(operation, batch, dispatch);
      });
      return { output };
    } catch (error) {
      return { error, index: state.index };
    }
  }

  #countRunning(change: number): void {
    this.#stats.queued -= change;
    this.#stats.running += change;
  }

  #reportProgress([value, index]: ProgressNotice, inputs: readonly unknown[]): void {
    try {
      this.#settings.onProgress(value, inputs[index]);
    } catch (error) {
      this.#operation.fail(error);
    }
  }

  /** The user's own error keeps its message, and gains `input` and a last line on its stack. */
  #blame(error: unknown, input: unknown): unknown {
    if (!(error instanceof Error) || !Object.isExtensible(error)) return error;
    const job = `task ${describeTask(this.#task)} on the input ${show(input)}`;
    if (error instanceof SpillwayError && !error.message.includes(describeTask(this.#task))) {
      const message = `The ${job} failed. ${error.message}`;
      error.stack = error.stack?.replace(error.message, () => message);
      error.message = message;
    } else {
      error.stack += `\n    in the ${job}`;
    }
    return 'input' in error ? error : Object.assign(error, { input });
  }
}
