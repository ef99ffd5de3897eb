// The `job` argument of a task's function, in the thread that runs a batch.

import { messageOf, SpillwayError } from '#core/base';
import type { StepContext } from '../runtime/step.js';
import type { Job } from '../tasks/task.js';
import type { BatchState, JobBatch, ProgressNotice } from './batch.js';

const POLL_MS = 10;
/** Past this many progress notices without a pause, only the latest value is sent now and then. */
const LONGEST_BURST = 10_000;

export class RunningJob implements Job {
  readonly data: unknown;
  readonly state: unknown;
  readonly #batch: JobBatch;
  readonly #state: BatchState;
  readonly #context: StepContext;
  #controller: AbortController | undefined;
  #poll: NodeJS.Timeout | undefined;
  #wantsProgress: boolean;
  #sent = 0;
  #sentAt = 0;
  #unsent: ProgressNotice | undefined;

  constructor(batch: JobBatch, state: BatchState, context: StepContext, loaded: Pick<Job, 'data' | 'state'>) {
    this.data = loaded.data;
    this.state = loaded.state;
    this.#batch = batch;
    this.#state = state;
    this.#context = context;
    this.#wantsProgress = batch.wantsProgress;
  }

  get attempt(): number {
    return this.#state.index === 0 ? this.#batch.attempt : 1;
  }

  get signal(): AbortSignal {
    this.#controller ??= this.#watchFlag();
    return this.#controller.signal;
  }

  readonly progress = (value: unknown): void => {
    if (!this.#wantsProgress) return;
    this.#unsent = [value, this.#state.index];
    if (this.#sent < LONGEST_BURST || performance.now() - this.#sentAt > POLL_MS) this.#send();
  };

  /** Sends the last progress. Any that a timer of the task reports later is dropped. */
  end(): void {
    clearInterval(this.#poll);
    this.#wantsProgress = false;
    this.#send();
  }

  #send(): void {
    const notice = this.#unsent;
    if (!notice) return;
    this.#unsent = undefined;
    this.#sentAt = performance.now();
    // The count starts again at each pause of the job.
    if (this.#sent++ === 0) setImmediate(() => (this.#sent = 0));
    try {
      this.#context.notify(notice);
    } catch (cause) {
      throw new SpillwayError('SPILLWAY_INPUT', `job.progress takes plain data: ${messageOf(cause)}`, {
        cause,
      });
    }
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
