import { codeOf } from '#core/base';
import { now, type Span } from '../runtime/clock.js';
import type { Dispatch } from '../runtime/executor.js';
import { DELIVERING, JobState, LOADING } from '../runtime/job-state.js';
import { Operation } from '../runtime/operation.js';
import { sleep } from '../runtime/sleep.js';
import { packEnvelope, releaseEnvelope } from '../tasks/envelope.js';
import type { Task } from '../tasks/task.js';
import { type JobBatch, type ProgressNotice, STARTS } from './batch.js';
import { blame } from './blame.js';
import { eventScope, hasSubscribers, type PublishEnd, publishStart } from './events.js';
import type { Gate, Permit } from './gate.js';
import type { JobSettings } from './options.js';
import { localGate } from './rate.js';
import { needsOwnThread } from './retry.js';
import { JobStats } from './stats.js';
import { watchTimeout } from './timeout.js';
import { pauseAfter, warnOfBadRetryAfter } from './tries.js';

/** Ends the operation of an attempt. Closing it would make an error, whose stack costs more than a small job. */
const SUCCEEDED = Symbol('succeeded');

/** Starts the request that does a batch. */
export type StartBatch<Output> = (attempt: Operation, batch: JobBatch, dispatch: Dispatch) => Promise<Output>;

/** What a pool tells the runners of its `map` and `produce` calls. */
interface PoolContext {
  readonly stats: JobStats;
  readonly concurrency: number;
  readonly largestBatch: number;
}

/** For a request that delivers each result as it comes, and so can be started again at any input. */
interface EachHooks<Output> {
  onStart(): void;
  /** Whether what a failed request left behind allows another. */
  canResume(): boolean;
  /** Gets what a request returned, with the index of the last input that it did. */
  onOutput(output: Output, index: number): void;
  /** If given, it gets a job's final error, and the batch goes on. */
  readonly onFailure: ((error: unknown, index: number) => void) | undefined;
}

/** `done` counts the inputs that the request got through, and `phase` is how far it got with the next. */
type JobAttempt<Output> = ({ output: Output } | { error: unknown }) & { done: number; phase: number };

/** Sees batches of jobs through: progress, the rate, timeouts, retries, and errors that name their input. */
export class JobRunner {
  readonly #operation: Operation;
  readonly #task: Task;
  readonly #settings: JobSettings;
  readonly #pool: PoolContext;
  readonly #gate: Gate;
  readonly #waits: Int32Array | undefined;
  readonly #eventScope = eventScope();
  /** Inputs that count as queued, and have not been given to this runner yet. */
  #expected = 0;

  constructor(
    operation: Operation,
    task: Task,
    settings: JobSettings,
    pool: PoolContext = { stats: new JobStats(), concurrency: 1, largestBatch: Infinity },
    gate = localGate(settings.rate, operation.signal),
  ) {
    this.#gate = gate;
    this.#waits = pool.concurrency > 1 ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
    this.#operation = operation;
    this.#task = task;
    this.#settings = settings;
    this.#pool = pool;
  }

  get concurrency(): number {
    return this.#pool.concurrency;
  }

  /**
   * The calling thread sees only whole batches start and end, so jobs go singly for a rate, and while someone wants their
   * events. So do jobs that wait, since a slow one would hold up the rest of its batch while other slots are free.
   */
  get largestBatch(): number {
    return this.#settings.rate || this.#waits?.[0] || hasSubscribers() ? 1 : this.#pool.largestBatch;
  }

  /** Counts inputs as queued that will be given to this runner later, until the operation ends. */
  expect(count: number): this {
    this.#expected = count;
    this.#pool.stats.queued += count;
    this.#operation.defer(() => this.#leaveQueue('cancelled', this.#takeExpected(Infinity)));
    return this;
  }

  /** Runs a batch in one request, once. */
  async run<Output>(
    inputs: readonly unknown[],
    start: StartBatch<Output>,
    hooks: { onStart?(): void } = {},
  ): Promise<Output> {
    this.#enterQueue(inputs.length);
    const outcome = await this.#attempt(inputs, 1, start, hooks);
    const done = 'error' in outcome ? Math.min(outcome.done, inputs.length - 1) : inputs.length;
    this.#leaveQueue('done', done);
    if ('error' in outcome) throw this.#giveUp(outcome.error, inputs.slice(done));
    return outcome.output;
  }

  /** Runs a batch in as many requests as it takes. Each goes on from the input at which the one before stopped. */
  async runEach<Output>(
    all: readonly unknown[],
    start: StartBatch<Output>,
    hooks: EachHooks<Output>,
  ): Promise<void> {
    this.#enterQueue(all.length);
    const startAlone: StartBatch<Output> = (operation, batch, dispatch) =>
      start(operation, batch, { ...dispatch, sharesThread: false });
    let lastError: unknown;
    let pauseMs = 0;
    for (let next = 0, attempt = 1, most = all.length; next < all.length; ) {
      const inputs = all.slice(next, next + most);
      const isAlone = attempt > 1 && needsOwnThread(lastError, attempt, this.#settings.retries);
      const outcome = await this.#attempt(inputs, attempt, isAlone ? startAlone : start, hooks, pauseMs);
      pauseMs = 0;
      const { done, phase } = outcome;
      this.#leaveQueue('done', done);
      next += done;
      if (done > 0) attempt = 1;
      if (!('error' in outcome)) hooks.onOutput(outcome.output, next - 1);
      if (!('error' in outcome) || done === inputs.length) continue;

      const { error } = outcome;
      lastError = error;
      // A thread that dies as it delivers may or may not have published the result.
      const isInDoubt = phase === DELIVERING && codeOf(error) === 'SPILLWAY_WORKER';
      if (this.#operation.hasEnded || isInDoubt || !hooks.canResume())
        throw this.#giveUp(error, all.slice(next));
      // Some input could not be sent. Halving the batch finds it.
      if (done === 0 && phase === LOADING && inputs.length > 1 && codeOf(error) === 'SPILLWAY_INPUT')
        most = inputs.length >> 1;
      else if (attempt++ > this.#settings.retries) {
        if (!hooks.onFailure) throw this.#giveUp(error, all.slice(next));
        this.#leaveQueue('failed', 1);
        hooks.onFailure(blame(error, this.#task, all[next]), next++);
        attempt = 1;
      } else pauseMs = pauseAfter(attempt - 1, error, this.#settings.backoff);
    }
  }

  #enterQueue(count: number): void {
    this.#pool.stats.queued += count - this.#takeExpected(count);
  }

  #leaveQueue(how: 'done' | 'failed' | 'cancelled', count: number): void {
    this.#pool.stats.queued -= count;
    this.#pool.stats[how] += count;
  }

  #takeExpected(most: number): number {
    const count = Math.min(most, this.#expected);
    this.#expected -= count;
    return count;
  }

  /** Returns the error to throw. The first of the inputs that are `left` is the one that met it. */
  #giveUp(error: unknown, left: readonly unknown[]): unknown {
    const failed = this.#operation.hasEnded ? 0 : 1;
    this.#leaveQueue('failed', failed);
    this.#leaveQueue('cancelled', left.length - failed);
    return failed ? blame(error, this.#task, left[0]) : error;
  }

  async #attempt<Output>(
    inputs: readonly unknown[],
    attempt: number,
    start: StartBatch<Output>,
    hooks: { onStart?(): void },
    pauseMs = 0,
  ): Promise<JobAttempt<Output>> {
    const { priority, timeout, wantsProgress } = this.#settings;
    const { stats } = this.#pool;
    const operation = new Operation(this.#operation.executor, [this.#operation.signal]);
    const state = new JobState();
    const queuedAt = now();
    let publishEnd: PublishEnd | undefined;
    let span: Span | undefined;
    let permit: Permit | undefined;
    const spendPermit = (): void => {
      permit?.();
      permit = undefined;
    };
    const dispatch: Dispatch = {
      priority,
      isJob: true,
      jobs: inputs.length,
      task: this.#task,
      onStart: () => {
        hooks.onStart?.();
        stats.countRunning(1);
        if (timeout < Infinity)
          operation.defer(watchTimeout(state, timeout, (error) => operation.fail(error)));
        if (inputs.length === 1 && hasSubscribers())
          publishEnd = publishStart(this.#task, inputs[0], attempt, queuedAt, this.#eventScope);
      },
      onEnd: (ofRequest) => {
        stats.countRunning(-1);
        span = ofRequest;
      },
      onNotice: (notice) => {
        if (notice === STARTS) spendPermit();
        else if (!operation.hasEnded) this.#reportProgress(notice as ProgressNotice, inputs);
      },
    };
    const outcome = await operation
      .complete(async () => {
        const envelope = packEnvelope(inputs);
        operation.defer(() => releaseEnvelope(envelope));
        if (pauseMs > 0) await sleep(pauseMs, operation.signal);
        if (!this.#gate.isOpen) permit = await this.#gate.pass(operation.signal);
        operation.defer(spendPermit);
        const batch = {
          inputs: envelope,
          attempt,
          state: state.words,
          wantsProgress,
          tellsStart: permit !== undefined,
          waits: this.#waits,
        };
        const output = await start(operation, batch, dispatch);
        operation.fail(SUCCEEDED);
        return { output };
      })
      .catch((error: unknown) => ({ error }));
    const { index, phase } = state;
    const failure = 'error' in outcome ? outcome : undefined;
    this.#gate.heed(failure?.error);
    warnOfBadRetryAfter(failure?.error);
    // A request may stop early, and return the last result instead of delivering it.
    const done = !failure && phase === DELIVERING ? index + 1 : index;
    if (span) {
      const begun = Math.min(failure ? done + 1 : done, inputs.length);
      stats.waitMs.record(span.startedAt - queuedAt, begun);
      stats.runMs.record((span.endedAt - span.startedAt) / (begun || 1), begun);
    }
    publishEnd?.(failure, span);
    return { ...outcome, done, phase };
  }

  #reportProgress([value, index]: ProgressNotice, inputs: readonly unknown[]): void {
    try {
      this.#settings.onProgress(value, inputs[index]);
    } catch (error) {
      this.#operation.fail(error);
    }
  }
}
