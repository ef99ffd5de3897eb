// What a thread keeps of the tasks that it has run: their functions, their data, and what their `setup` returned.

import { unpackEnvelope } from './envelope.js';
import type { ExposedNames } from './exposed.js';
import { loadFunction } from './load.js';
import { type Code, type Task, type TaskParts, taskKey } from './task.js';

export interface LoadedTask<Export> {
  readonly call: Export;
  readonly data: unknown;
  readonly state: unknown;
  readonly exposed?: ExposedNames;
}

/** A server may make a task with new `data` for each request, so only the latest tasks without state are kept. */
const MOST_STATELESS = 16;

const stateless = new Map<string, Promise<LoadedTask<unknown>>>();
const stateful = new Map<string, Promise<LoadedTask<unknown>>>();
const teardowns: (() => unknown)[] = [];

/** Loads a task and runs its `setup`, once in this thread. After a failure the next call tries again. */
export function loadTask<Export>(task: Task<Export>): Promise<LoadedTask<Export>> {
  const parts: TaskParts = task;
  const key = taskKey(parts);
  const cache = parts.setup || parts.teardown ? stateful : stateless;
  let loading = cache.get(key);
  if (!loading) {
    loading = load(parts);
    loading.catch(() => cache.delete(key));
    cache.set(key, loading);
    if (stateless.size > MOST_STATELESS) stateless.delete(stateless.keys().next().value as string);
  }
  const { exposed } = parts;
  return (exposed ? loading.then((loaded) => ({ ...loaded, exposed })) : loading) as Promise<
    LoadedTask<Export>
  >;
}

/** Whether ending this thread would lose what a `setup` has made. */
export function holdsState(): boolean {
  return stateful.size > 0;
}

/** Runs every `teardown`, the latest first, and then throws the first failure. */
export async function tearDown(): Promise<void> {
  await Promise.allSettled(stateful.values());
  stateful.clear();
  const failures: unknown[] = [];
  for (const teardown of teardowns.splice(0).reverse()) {
    try {
      await teardown();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

async function load(task: TaskParts): Promise<LoadedTask<unknown>> {
  const hook = (code: Code | undefined): Promise<(value: unknown) => unknown> | undefined =>
    code && loadFunction(code as Task<(value: unknown) => unknown>);
  const call = await loadFunction(task);
  // Both are found first, so that a misspelt teardown does not leave a handle open.
  const [setup, teardown] = [await hook(task.setup), await hook(task.teardown)];
  const data = task.data && unpackEnvelope(task.data, false);
  const state = await setup?.(data);
  if (teardown) teardowns.push(() => teardown(state));
  return { call, data, state };
}
