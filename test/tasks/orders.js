// Comparisons, and a codec, for the tests to run in threads.
import { threadId } from 'node:worker_threads';

export const byKey = (a, b) => a.key - b.key;
export const byText = (a, b) => (String(a) < String(b) ? -1 : Number(String(a) > String(b)));
export const byField = (a, b, { data, state }) => (a[data] - b[data]) * state;
export const downwards = () => -1;

export const json = {
  encode: (value) => Buffer.from(JSON.stringify(value)),
  decode: (bytes) => JSON.parse(Buffer.from(bytes).toString()),
};

let turn = 0;
export const contradictory = () => ((turn++ * 7919) % 11) - 5;

/** Marks its thread in `data`: in the first half while runs are made, in the second while they are merged. */
export function watched(a, b, { data }) {
  const isMerging = Math.abs(a.index - b.index) > 50_000;
  Atomics.store(data, (isMerging ? 8 : 0) + (threadId === 0 ? 0 : 1 + (threadId % 7)), 1);
  return a.key - b.key;
}

export function failsInMerge(a, b) {
  if (Math.abs(a.index - b.index) > 15_000) throw new RangeError('cannot tell');
  return a.key - b.key;
}

export function stuck(_, __, { data }) {
  Atomics.store(data, 0, 1);
  for (;;);
}
