// What the calling thread and a worker thread share about a batch of jobs.

import type { Envelope } from '../tasks/envelope.js';
import type { Task, TaskFunction } from '../tasks/task.js';

/** Calls of one function, which a thread makes one after another. */
export interface JobBatch {
  readonly task: Task<TaskFunction<unknown, unknown>>;
  readonly inputs: Envelope<readonly unknown[]>;
  /** Which try this is for the first input. */
  readonly attempt: number;
  /** The shared memory of a {@link BatchState}. */
  readonly state: Int32Array;
  readonly wantsProgress: boolean;
}

/** What `job.progress` sends to the calling thread. */
export type ProgressNotice = readonly [value: unknown, index: number];

/** The thread starts, and imports the task's module. */
export const LOADING = 0;
/** The task's function has been called. */
export const RUNNING = 1;
/** The result is on its way, which may take long and is not the job's time. */
export const DELIVERING = 2;
/** The job has run out of time, and its result must not be delivered. */
export const EXPIRED = 3;
const PHASES = 4;

/**
 * Tells which input of a batch is in work, and in which phase. That is how a timeout or a dead thread finds its job
 * without a message for each. Both threads leave a phase by compare-and-swap, so a job is either delivered or expired.
 */
export class BatchState {
  readonly words: Int32Array;

  constructor(words: Int32Array = new Int32Array(new SharedArrayBuffer(4))) {
    this.words = words;
  }

  /** The input's index and its phase as one number. */
  get position(): number {
    return Atomics.load(this.words, 0);
  }

  get index(): number {
    return Math.floor(this.position / PHASES);
  }

  static phaseOf(position: number): number {
    return position % PHASES;
  }

  /** For the worker thread. Returns false if the job has expired. */
  advance(index: number, phase: number): boolean {
    const from = this.position;
    return BatchState.phaseOf(from) !== EXPIRED && this.#swap(from, index * PHASES + phase);
  }

  /** For the calling thread. Returns false if the worker has moved on from `position`. */
  expire(position: number): boolean {
    return this.#swap(position, position - BatchState.phaseOf(position) + EXPIRED);
  }

  #swap(from: number, to: number): boolean {
    return Atomics.compareExchange(this.words, 0, from, to) === from;
  }
}
