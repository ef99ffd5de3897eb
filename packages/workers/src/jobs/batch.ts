// What the coordinator and a thread share about a batch of jobs.

import type { MessagePort } from 'node:worker_threads';
import type { Cargo } from '../tasks/cargo.js';
import type { Task, TaskFunction } from '../tasks/task.js';

// The words of a batch's `position`.
export const INDEX = 0;
/** Set while a result waits for room, which is not the job's time. */
export const IS_DELIVERING = 1;
/** In place of an index, before the first job starts. */
export const LOADING = -1;

/** Calls of one function, which a thread makes one after another. */
export interface JobBatch {
  readonly task: Task<TaskFunction<unknown, unknown>>;
  readonly inputs: Cargo<readonly unknown[]>;
  /** Which try this is for the first input. */
  readonly attempt: number;
  /** Shared memory that tells which input is in work. It is how a timeout or a dead thread finds its job. */
  readonly position: Int32Array;
  /** Set if someone listens to progress. A {@link Coordinator} is at its other end. */
  readonly link: MessagePort | undefined;
}

/** What a running job can call. */
export interface Coordinator {
  progress(value: unknown, index: number): void;
}
