// The start and the end of each attempt at a job, on `node:diagnostics_channel` in the calling thread.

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

export function publishStart(task: Task, input: unknown, attempt: number, queuedAt: number): PublishEnd {
  const startedAt = now();
  const event = { id: ++lastId, task: describeTask(task), input, attempt, waitMs: startedAt - queuedAt };
  starts.publish(event);
  return (failure, span = { startedAt, endedAt: now() }) =>
    ends.publish({
      ...event,
      runMs: span.endedAt - span.startedAt,
      ...(failure && { error: failure.error }),
    });
}
