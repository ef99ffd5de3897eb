import { Histogram, type Timings } from './histogram.js';

/** What a pool is doing, and has done. Each call of `run` and each input of `map` or `produce` is a job. */
export interface PoolStats {
  /** Waiting for a thread. All inputs in a collection count, and those that have been pulled from a generator or a stream. */
  queued: number;
  running: number;
  done: number;
  /** Failed for good, after any retries. */
  failed: number;
  /** Queued or running when their call was aborted, left early or closed with `cancel`, or when another job failed it. */
  cancelled: number;
  /** The threads that there are now, and those of them that have no work. */
  threads: number;
  idle: number;
  /** The share of the time since the pool was made that its threads have had work, from 0 to 1. */
  utilization: number;
  /** How long jobs waited until their function was called, and how long it ran. */
  waitMs: Timings;
  runMs: Timings;
}

/** The part of {@link PoolStats} that jobs keep up to date. */
export class JobStats {
  queued = 0;
  running = 0;
  done = 0;
  failed = 0;
  cancelled = 0;
  readonly waitMs = new Histogram();
  readonly runMs = new Histogram();

  /** Moves a job from the queue to a thread or, with -1, back. */
  countRunning(change: 1 | -1): void {
    this.queued -= change;
    this.running += change;
  }
}
