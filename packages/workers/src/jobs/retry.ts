import { codeOf } from '#core/base';

/**
 * Whether the attempt with this number, which follows `error`, must have a thread to itself. Jobs that lost their
 * thread together are retried together, so one that ends every thread would use up the retries of the others. Only the
 * last attempt is kept apart, since that costs the pool its concurrency for a while.
 */
export function needsOwnThread(error: unknown, attempt: number, retries: number): boolean {
  return attempt > retries && codeOf(error) === 'SPILLWAY_WORKER';
}
