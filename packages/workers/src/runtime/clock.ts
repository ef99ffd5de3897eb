const offset = Number(process.hrtime.bigint()) / 1e6 - performance.now();

/** Milliseconds on a clock that all threads share. Each thread's `performance.now()` may have an origin of its own. */
export function now(): number {
  return performance.now() + offset;
}

/** When a thread began and ended a request, by {@link now}. */
export interface Span {
  readonly startedAt: number;
  readonly endedAt: number;
}
