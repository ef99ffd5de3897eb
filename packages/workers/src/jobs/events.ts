// The start and the end of each attempt at a job, on `node:diagnostics_channel` in the calling thread.

import { AsyncResource } from 'node:async_hooks';
import { channel } from 'node:diagnostics_channel';
import { now, type Span } from '../runtime/clock.js';
import { describeTask, type Task } from '../tasks/task.js';

const starts = channel('spillway:job:start');
const ends = channel('spillway:job:end');
let lastId = 0;

/** Publishes the end of an attempt. `failure` holds its error, if it had one. */
export type PublishEnd = (failure: { readonly error: unknown } | undefined, span: Span | undefined) => void;

export function hasSubscribers(): boolean {
  return starts.hasSubscribers || ends.hasSubscribers;
}

/** Keeps the caller's async context for a job's events, which come when a thread or another job causes them. */
export function eventScope(): AsyncResource | undefined {
  return hasSubscribers() ? new AsyncResource('SpillwayJob') : undefined;
}

export function publishStart(
  task: Task,
  input: unknown,
  attempt: number,
  queuedAt: number,
  scope = new AsyncResource('SpillwayJob'),
): PublishEnd {
  const startedAt = now();
  const event = { id: ++lastId, task: describeTask(task), input, attempt, waitMs: startedAt - queuedAt };
  scope.runInAsyncScope(starts.publish, starts, event);
  return (failure, span = { startedAt, endedAt: now() }) =>
    scope.runInAsyncScope(ends.publish, ends, {
      ...event,
      runMs: span.endedAt - span.startedAt,
      ...(failure && { error: failure.error }),
    });
}
