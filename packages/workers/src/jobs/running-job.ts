import type { Remote } from 'comlink';
import { SpillwayError } from '#core';
import type { Job } from '../tasks/task.js';
import type { StepContext } from '../worker/context.js';
import { type Coordinator, INDEX, type JobBatch } from './batch.js';

const POLL_MS = 10;
/** A job that never pauses gets no answers. Past this many, only its latest value is sent now and then. */
const MOST_UNANSWERED = 10_000;

/** The `job` argument, in the thread that runs a batch. */
export class RunningJob implements Job {
  readonly #batch: JobBatch;
  readonly #context: StepContext;
  readonly #coordinator: Remote<Coordinator> | undefined;
  #controller: AbortController | undefined;
  #poll: NodeJS.Timeout | undefined;
  #unanswered = 0;
  #sentAt = 0;
  #unsent: Parameters<Coordinator['progress']> | undefined;
  #lastCall: Promise<unknown> | undefined;
  #failure: { error: unknown } | undefined;

  constructor(batch: JobBatch, context: StepContext, coordinator: Remote<Coordinator> | undefined) {
    this.#batch = batch;
    this.#context = context;
    this.#coordinator = coordinator;
  }

  get attempt(): number {
    return this.#batch.position[INDEX] === 0 ? this.#batch.attempt : 1;
  }

  get signal(): AbortSignal {
    this.#controller ??= this.#watchFlag();
    return this.#controller.signal;
  }

  readonly progress = (value: unknown): void => {
    if (!this.#coordinator) return;
    this.#unsent = [value, this.#batch.position[INDEX] as number];
    if (this.#unanswered < MOST_UNANSWERED || performance.now() - this.#sentAt > POLL_MS) this.#send();
  };

  /** Settles when the caller has had all progress, so that none arrives after the result. */
  async end(): Promise<void> {
    clearInterval(this.#poll);
    this.#send();
    await this.#lastCall;
    this.#batch.link?.close();
    if (this.#failure) throw this.#failure.error;
  }

  #send(): void {
    if (!this.#unsent) return;
    this.#unanswered++;
    this.#sentAt = performance.now();
    this.#lastCall = this.#coordinator?.progress(...this.#unsent).then(
      () => this.#unanswered--,
      (error) => (this.#failure ??= { error: explain(error) }),
    );
    this.#unsent = undefined;
  }

  /** A job that never pauses sees no timer, so asking the signal looks at the shared flag too. */
  #watchFlag(): AbortController {
    const controller = new AbortController();
    const isAborted = (): boolean => {
      const { isCancelled } = this.#context;
      if (isCancelled) controller.abort();
      return isCancelled;
    };
    const throwIfAborted = (): void => {
      if (isAborted()) throw controller.signal.reason;
    };
    Object.defineProperties(controller.signal, {
      aborted: { get: isAborted },
      throwIfAborted: { value: throwIfAborted },
    });
    this.#poll = setInterval(isAborted, POLL_MS).unref();
    return controller;
  }
}

function explain(error: unknown): unknown {
  if (!(error instanceof DOMException) || error.name !== 'DataCloneError') return error;
  return new SpillwayError('SPILLWAY_INPUT', `job.progress takes plain data: ${error.message}`, {
    cause: error,
  });
}
