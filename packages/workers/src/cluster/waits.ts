// How long the two sides of a cluster wait for each other.

/** In milliseconds. Tests shorten them. */
export const waits = {
  /** Between two heartbeats of a worker, and between two looks of a caller at them. */
  beat: 500,
  /** A worker whose heartbeat is older does not count when a call starts. */
  stale: 5000,
  /** How long a new call waits for a first worker. No job's `timeout` makes a call give up on the cluster sooner. */
  grace: 2000,
  /** How long Redis, or every worker, may be silent in the middle of a call. */
  silence: 30_000,
  /** How long a caller's heartbeat may stop before the workers remove its folder. */
  abandoned: 600_000,
};

const TICK_MS = 100;

/**
 * Rejects with `late()` if `work` has not settled in time. It counts ticks, and not the clock: once a blocked event
 * loop turns again, timers fire before the answers that came meanwhile are read.
 */
export function within<T>(work: Promise<T>, milliseconds: number, late: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    let left = milliseconds;
    const timer = setInterval(() => {
      left -= TICK_MS;
      if (left > 0) return;
      clearInterval(timer);
      reject(late());
    }, TICK_MS);
    work.then(resolve, reject).finally(() => clearInterval(timer));
  });
}
