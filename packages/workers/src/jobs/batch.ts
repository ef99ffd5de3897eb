// What the calling thread sends to a worker thread about jobs, and what it hears back.

import type { Envelope } from '../tasks/envelope.js';

/** Calls of one task, which a thread makes one after another. */
export interface JobBatch {
  readonly inputs: Envelope<readonly unknown[]>;
  /** Which try this is for the first input. */
  readonly attempt: number;
  /** The shared memory of a `JobState`, whose index is that of the input in work. */
  readonly state: Int32Array;
  readonly wantsProgress: boolean;
  /** Whether it sends the notice `STARTS` as it calls the function, since a `rate` counts from then. */
  readonly tellsStart: boolean;
  /** Shared memory, for jobs that share their thread. Its one element tells whether the latest async one had to wait. */
  readonly waits: Int32Array | undefined;
}

export const STARTS = 'starts';

/** What `job.progress` sends to the calling thread. */
export type ProgressNotice = readonly [value: unknown, index: number];
