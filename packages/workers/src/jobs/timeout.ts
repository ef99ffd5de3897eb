// Enforces the `timeout` of each job in a batch, by looking at the batch's shared state now and then.

import { SpillwayError } from '#core/base';
import { BatchState, DELIVERING, LOADING } from './batch.js';

/** What a thread may take to start and to import the task's module, on top of a job's timeout. */
const LOAD_ALLOWANCE_MS = 10_000;
const LOOKS_PER_TIMEOUT = 20;
const LONGEST_LOOK_MS = 100;

/** Calls `onTimeout` once a job has been expired. Returns the function that stops watching. */
export function watchTimeout(
  state: BatchState,
  timeout: number,
  onTimeout: (error: SpillwayError) => void,
): () => void {
  let seen = state.position;
  let since = performance.now();
  const look = (): void => {
    const { position } = state;
    const phase = BatchState.phaseOf(position);
    const now = performance.now();
    if (position !== seen || phase === DELIVERING) [seen, since] = [position, now];
    if (now - since < timeout + (phase === LOADING ? LOAD_ALLOWANCE_MS : 0) || !state.expire(position))
      return;
    clearInterval(timer);
    const message =
      phase === LOADING
        ? `Its module did not finish loading within its timeout of ${timeout} ms and ${LOAD_ALLOWANCE_MS / 1000} s more. Look for top-level code or an await that never ends, or raise timeout.`
        : `It took longer than its timeout of ${timeout} ms. Raise timeout, or make the job smaller.`;
    onTimeout(new SpillwayError('SPILLWAY_TIMEOUT', message));
  };
  const timer = setInterval(look, Math.min(timeout / LOOKS_PER_TIMEOUT, LONGEST_LOOK_MS));
  return () => clearInterval(timer);
}
