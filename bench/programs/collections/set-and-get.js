// Usage of every map program here: PROGRAM '{ workload, expected: { count, sum }, options: { memory } }'

import assert from 'node:assert/strict';
import { reportFigures } from '../../harness/figures.js';
import { ITEMS } from '../../verify/items.js';
import { Tally } from '../../verify/tally.js';
import { mix } from '../../workloads/random.js';

const MOST_GETS = 1_000_000;

const { workload, expected } = JSON.parse(process.argv[2]);
const { make, hash, key } = ITEMS[workload];

/** `map` has `set` and `get`. `finishFill` returns its bytes on disk. */
export function setAndGet(map, finishFill) {
  const { count } = expected;
  const gets = Math.min(count, MOST_GETS);
  const start = performance.now();
  for (let index = 0; index < count; index++) map.set(key(index), make(index));
  const diskBytes = finishFill();
  const filled = performance.now();
  for (let done = 0; done < gets; done++) {
    const index = (mix(done) >>> 0) % count;
    if (hash(map.get(key(index)), 0) !== hash(make(index), 0)) assert.fail(`${key(index)} has a wrong value`);
  }
  const end = performance.now();
  reportFigures({
    setNs: ((filled - start) * 1e6) / count,
    getNs: ((end - filled) * 1e6) / gets,
    totalMs: end - start,
    diskBytes,
  });
}

/** Times a loop over the entries, which have to come in the order of insertion. */
export function fillAndLoop(map, finishFill) {
  const start = performance.now();
  for (let index = 0; index < expected.count; index++) map.set(`key:${index}`, make(index));
  const diskBytes = finishFill();
  const filled = performance.now();
  const tally = new Tally();
  for (const [, item] of map) tally.add(hash(item, tally.count));
  const end = performance.now();
  assert.deepEqual({ ...tally }, expected);
  reportFigures({ fillMs: filled - start, iterateMs: end - filled, totalMs: end - start, diskBytes });
}
