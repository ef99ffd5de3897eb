// How tasks travel in requests: by name, and never as source.

import type { Serialized } from './protocol.js';

export interface NamedTask {
  /** A path, which counts from the worker's tasks folder unless it is absolute. */
  readonly url: string;
  readonly exportName: string;
  /** Names of exports of the same module. */
  readonly setup: string | undefined;
  readonly teardown: string | undefined;
  readonly data: Serialized | undefined;
}

/**
 * Copies a request with each of its tasks replaced, so that no request can overlook one. Threads load nothing without a
 * `url`, so every object that has one counts as a task. The user's own values have to be in the request as bytes.
 */
export function replaceTasks<T>(request: T, replace: (task: never) => unknown): T {
  const copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if ('url' in value) return replace(value as never);
    if (ArrayBuffer.isView(value)) return value;
    if (value instanceof Date) return new Date(value);
    if (Array.isArray(value)) return value.map(copy);
    if (value instanceof Set) return new Set(Array.from(value, copy));
    if (value instanceof Map) return new Map(Array.from(value, copy) as [unknown, unknown][]);
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, copy(each)]));
  };
  return copy(request) as T;
}
