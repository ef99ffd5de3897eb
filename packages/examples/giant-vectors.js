// Four producers each compute vectors of a million numbers, and one consumer adds them up as they arrive.
import { isMainThread } from 'node:worker_threads';
import { produce, task } from 'spillway';

const LENGTH = 1_000_000;

export function* vectors(producer) {
  // An item is copied when it is yielded, so one array serves for all.
  const vector = new Float64Array(LENGTH);
  for (let step = 0; step < 8; step++) yield vector.fill(producer * 8 + step);
}

// A small program can be its own task module, if its main part runs only on the main thread.
async function main() {
  const sum = new Float64Array(LENGTH);
  const all = produce(task(import.meta.url, 'vectors'), [0, 1, 2, 3], { memory: '64MiB' });
  for await (const vector of all) for (let index = 0; index < LENGTH; index++) sum[index] += vector[index];
  console.log(`Added ${all.stats.records} vectors. Their last elements add up to ${sum.at(-1)}.`);
}

if (isMainThread) await main();
