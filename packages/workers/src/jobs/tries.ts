// The options that say how a slow or flaky function is tried, and the rules that follow from them. A job is tried from
// the calling thread, since it may lose its own. A dataset's function is tried in the thread that has the row.

import { types } from 'node:util';
import { badOption, checkCount, SpillwayError, show } from '#core/base';

/** How many tries may start in any second, minute or hour. */
export type Rate = `${number}/${'s' | 'min' | 'h'}`;

/** The options that say how each call of a function is tried. */
export interface TryOptions {
  /** How many more tries a call gets after one has failed. Default: 0. */
  retries?: number | undefined;
  /** The milliseconds before the first retry. The pause then doubles, with jitter, up to a minute. Default: 0. */
  backoff?: number | undefined;
  /** The milliseconds that one try may take, from when the function is called. Default: no limit. */
  timeout?: number | undefined;
  /** How many tries may start in any second, minute or hour, over all threads and workers. Default: no limit. */
  rate?: Rate | undefined;
}

export const TRY_OPTIONS = ['retries', 'backoff', 'timeout', 'rate'] as const;

/** At most `count` tries start in any stretch of `ms`. */
export interface RateLimit {
  readonly count: number;
  readonly ms: number;
}

export interface TrySettings {
  readonly retries: number;
  readonly backoff: number;
  readonly timeout: number;
  readonly rate: RateLimit | undefined;
}

const PERIODS = { s: 1000, min: 60_000, h: 3_600_000 };
const LONGEST_BACKOFF_MS = 60_000;
/** A year, which Redis and a clock of nanoseconds can still hold. */
const LONGEST_PAUSE_MS = 365 * 24 * PERIODS.h;
/** A pause is lengthened by up to this share, so that calls that failed together do not come back together. */
const JITTER = 0.5;

export function checkTryOptions({
  retries = 0,
  backoff = 0,
  timeout = Infinity,
  rate,
}: TryOptions): TrySettings {
  if (typeof timeout !== 'number' || !(timeout > 0))
    throw badOption('timeout', 'milliseconds above 0', timeout);
  if (!Number.isFinite(backoff) || backoff < 0) throw badOption('backoff', 'milliseconds from 0', backoff);
  return {
    retries: checkCount('retries', retries),
    backoff,
    timeout,
    rate: rate === undefined ? undefined : checkRate(rate),
  };
}

function checkRate(rate: unknown): RateLimit {
  const [, count, period] = (typeof rate === 'string' && /^([1-9]\d{0,8})\/(s|min|h)$/.exec(rate)) || [];
  if (!count)
    throw badOption('rate', "a whole number of tries in a period, as in '200/s', '30/min' or '1000/h'", rate);
  return { count: Number(count), ms: PERIODS[period as keyof typeof PERIODS] };
}

/** The milliseconds that an error asks all calls to wait, by its `retryAfter`. */
export function retryAfterOf(error: unknown): number {
  return Math.max(0, Math.min(askedPause(error) ?? 0, LONGEST_PAUSE_MS));
}

/** Is undefined if `retryAfter` is neither milliseconds nor a Date. Text is not read, since HTTP's counts in seconds. */
function askedPause(error: unknown): number | undefined {
  const retryAfter = Object(error).retryAfter ?? 0;
  const ms = types.isDate(retryAfter) ? retryAfter.getTime() - Date.now() : retryAfter;
  return Number.isFinite(ms) ? ms : undefined;
}

/** Shows an error's `retryAfter`, if that has to be ignored. */
export function badRetryAfter(error: unknown): string | undefined {
  return askedPause(error) === undefined ? show(Object(error).retryAfter) : undefined;
}

export function retryAfterWarning(shown: string): string {
  return `An error's retryAfter is ${shown}, and was ignored. Give a number of milliseconds or a Date. For the text of a Retry-After header, that is Number(text) * 1000 if it is digits, and otherwise new Date(text).`;
}

let hasWarned = false;

/** Jobs have no list of warnings, so the process gets one, once. */
export function warnOfBadRetryAfter(error: unknown): void {
  const shown = hasWarned ? undefined : badRetryAfter(error);
  if (shown === undefined) return;
  hasWarned = true;
  process.emitWarning(retryAfterWarning(shown), 'SpillwayWarning');
}

/** The milliseconds between the try with this number, which has met `error`, and the next. */
export function pauseAfter(attempt: number, error: unknown, backoff: number): number {
  const doubled = backoff && backoff * 2 ** (attempt - 1) * (1 + Math.random() * JITTER);
  return Math.max(Math.min(doubled, LONGEST_BACKOFF_MS), retryAfterOf(error));
}

export function timeoutError(timeout: number): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_TIMEOUT',
    `It took longer than its timeout of ${timeout} ms. Raise timeout, or make the job smaller.`,
  );
}
