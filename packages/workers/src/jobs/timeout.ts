// Enforces the `timeout` of a job, or of each in a batch, by looking at its shared state now and then.

import { SpillwayError } from '#core/base';
import { DELIVERING, EXPIRED, JobState, RUNNING } from '../runtime/job-state.js';
import { timeoutError } from './tries.js';

/** What a thread may take to start, to import the task's module and to set it up, on top of a job's timeout. */
const LOAD_ALLOWANCE_MS = 10_000;
const LOOKS_PER_TIMEOUT = 20;
const LONGEST_LOOK_MS = 100;

/** Calls `onTimeout` once a job has been expired. Returns the function that stops watching. */
export function watchTimeout(
  state: JobState,
  timeout: number,
  onTimeout: (error: SpillwayError) => void,
): () => void {
  let seen = state.position;
  let wasLoading = true;
  let since = performance.now();
  const look = (): void => {
    const { position } = state;
    const phase = JobState.phaseOf(position);
    const now = performance.now();
    if (phase === EXPIRED) return;
    const isLoading = phase !== RUNNING && phase !== DELIVERING;
    if (isLoading ? !wasLoading : position !== seen || phase === DELIVERING) since = now;
    [seen, wasLoading] = [position, isLoading];
    if (now - since < timeout + (isLoading ? LOAD_ALLOWANCE_MS : 0) || !state.expire(position)) return;
    clearInterval(timer);
    const message = `Its module or setup did not finish loading within its timeout of ${timeout} ms and ${LOAD_ALLOWANCE_MS / 1000} s more. Look for top-level code, a setup or an await that never ends, or raise timeout.`;
    onTimeout(isLoading ? new SpillwayError('SPILLWAY_TIMEOUT', message) : timeoutError(timeout));
  };
  const timer = setInterval(look, Math.min(timeout / LOOKS_PER_TIMEOUT, LONGEST_LOOK_MS));
  return () => clearInterval(timer);
}
