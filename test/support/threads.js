import { Pool, task } from 'spillway';
import { onTestFinished } from 'vitest';

export const WORK = new URL('../tasks/work.js', import.meta.url);
export const work = (name) => task(WORK, name);
export const sharedFlags = (count = 1) => new Int32Array(new SharedArrayBuffer(4 * count));
export const range = (length) => Array.from({ length }, (_, index) => index);

/** A pool that lasts as long as the running test. */
export function testPool(threads, options = {}) {
  const pool = new Pool({ threads, ...options });
  onTestFinished(() => pool.close({ cancel: true }));
  return pool;
}

export async function collect(values, into = []) {
  for await (const value of values) into.push(value);
  return into;
}

/** Compares long lists of plain data quickly, and shows only the first difference. */
export function firstDifference(actual, expected) {
  const at = range(Math.max(actual.length, expected.length)).find(
    (index) => JSON.stringify(actual[index]) !== JSON.stringify(expected[index]),
  );
  return at === undefined ? undefined : { at, actual: actual[at], expected: expected[at] };
}
