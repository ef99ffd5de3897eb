import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Endpoint } from 'comlink';
import { SpillwayError, show } from '#core';
import type { Dispatch } from '../pool/crew.js';
import { Operation } from '../pool/operation.js';
import { packCargo, releaseCargo } from '../tasks/cargo.js';
import { describeTask } from '../tasks/task.js';
import { type Coordinator, INDEX, IS_DELIVERING, type JobBatch, LOADING } from './batch.js';
import type { JobSettings } from './options.js';

/** How many jobs of a pool are in each state. Each input of `map` or `produce` is a job. */
export interface PoolStats {
  /** Waiting for a thread. Inputs that have not been pulled yet do not count. */
  queued: number;
  running: number;
  done: number;
  /** Failed for good, after any retries. A job that is cancelled counts too. */
  failed: number;
}

/** What a thread may take to start and to load the module, on top of a job's timeout. */
const LOAD_ALLOWANCE_MS = 10_000;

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
  readonly position: number;
  /** False if the job that timed out ended after all, before its thread did. */
  readonly isThisJobs: boolean;
}

/** Sees batches of jobs through: progress, timeouts, retries, and errors that name their input. */
export class JobRunner {
  readonly #operation: Operation;
  readonly #task: JobBatch['task'];
  readonly #settings: JobSettings;
  readonly #stats: PoolStats;

  constructor(operation: Operation, task: JobBatch['task'], settings: JobSettings, stats: PoolStats) {
    this.#operation = operation;
    this.#task = task;
    this.#settings = settings;
    this.#stats = stats;
  }

  /** After a failure, goes on from the input that failed. */
  async run<Output>(
    all: readonly unknown[],
    start: StartBatch<Output>,
    hooks: BatchHooks = {},
  ): Promise<Output> {
    const stats = this.#stats;
    stats.queued += all.length;
    for (let inputs = all, attempt = 1; ; attempt++) {
      const outcome = await this.#attempt(inputs, attempt, start, hooks);
      const failure = 'error' in outcome ? outcome : undefined;
      // A job whose result could not be sent back has failed, though its function returned.
      const done = failure ? Math.max(0, Math.min(failure.position, inputs.length - 1)) : inputs.length;
      stats.queued -= done;
      stats.done += done;
      if (!failure) return (outcome as { output: Output }).output;

      const isResumable =
        failure.position !== LOADING && failure.position < inputs.length && (hooks.canResume?.() ?? true);
      inputs = inputs.slice(done);
      if (done > 0) attempt = failure.isThisJobs ? 1 : 0;
      const { aborted } = this.#operation.signal;
      if (isResumable && !aborted && attempt <= this.#settings.retries) continue;
      stats.queued -= inputs.length;
      stats.failed++;
      throw aborted ? failure.error : this.#blame(failure.error, inputs[0]);
    }
  }

  async #attempt<Output>(
    inputs: readonly unknown[],
    attempt: number,
    start: StartBatch<Output>,
    hooks: BatchHooks,
  ): Promise<{ output: Output } | Failure> {
    const stats = this.#stats;
    const operation = new Operation(this.#operation.crew, [this.#operation.signal]);
    const position = new Int32Array(new SharedArrayBuffer(8));
    position[INDEX] = LOADING;
    let timedOutAt: number | undefined;
    const onStart = (): void => {
      hooks.onStart?.();
      stats.queued--;
      stats.running++;
      operation.defer(() => {
        stats.queued++;
        stats.running--;
      });
      this.#watchClock(operation, position, inputs.length, (index) => (timedOutAt = index));
    };
    try {
      const output = await operation.complete(async () => {
        const cargo = packCargo(inputs);
        operation.defer(() => releaseCargo(cargo));
        const link = this.#settings.wantsProgress ? await this.#openLink(operation, inputs) : undefined;
        const batch = { task: this.#task, inputs: cargo, attempt, position, link };
        return start(operation, batch, {
          priority: this.#settings.priority,
          transfer: link ? [link] : [],
          onStart,
          isJob: true,
        });
      });
      return { output };
    } catch (error) {
      const reached = Atomics.load(position, INDEX);
      return { error, position: reached, isThisJobs: (timedOutAt ?? reached) === reached };
    }
  }

  async #openLink(operation: Operation, inputs: readonly unknown[]): Promise<MessagePort> {
    const { expose } = await import('comlink');
    const { port1, port2 } = new MessageChannel();
    operation.defer(() => port1.close());
    const coordinator: Coordinator = {
      progress: (value, index) => {
        try {
          if (!operation.signal.aborted) this.#settings.onProgress(value, inputs[index]);
        } catch (error) {
          this.#operation.fail(error);
        }
      },
    };
    expose(coordinator, port1 as unknown as Endpoint);
    return port2;
  }

  /** Looks at the batch's position now and then, so that a job costs no message to time. */
  #watchClock(
    operation: Operation,
    position: Int32Array,
    count: number,
    onTimeout: (index: number) => void,
  ): void {
    const { timeout } = this.#settings;
    if (timeout === Infinity) return;
    let index = LOADING;
    let since = performance.now();
    const look = (): void => {
      const now = performance.now();
      const current = Atomics.load(position, INDEX);
      if (current !== index || Atomics.load(position, IS_DELIVERING)) [index, since] = [current, now];
      if (index === count || now - since < timeout + (index === LOADING ? LOAD_ALLOWANCE_MS : 0)) return;
      clearInterval(timer);
      onTimeout(index);
      operation.fail(
        new SpillwayError(
          'SPILLWAY_TIMEOUT',
          `It took longer than its timeout of ${timeout} ms. Raise timeout, or make the job smaller.`,
        ),
      );
    };
    const timer = setInterval(look, Math.min(timeout / 20, 100));
    operation.defer(() => clearInterval(timer));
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
