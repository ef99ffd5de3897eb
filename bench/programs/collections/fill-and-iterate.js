// Usage of every program here: PROGRAM '{ workload, expected: { count, sum }, options? }'

import assert from 'node:assert/strict';
import { reportFigures } from '../../harness/figures.js';
import { ITEMS } from '../../verify/items.js';
import { Tally } from '../../verify/tally.js';

const { workload, expected } = JSON.parse(process.argv[2]);
const { make, hash } = ITEMS[workload];

/** `list` is an iterable with `push`. `finishFill` returns its bytes on disk. */
export function fillAndIterate(list, finishFill) {
  const start = performance.now();
  fill(list, expected.count);
  const diskBytes = finishFill?.();
  const filled = performance.now();
  const tally = iterate(list);
  const end = performance.now();

  assert.deepEqual({ ...tally }, expected);
  reportFigures({ fillMs: filled - start, iterateMs: end - filled, totalMs: end - start, diskBytes });
}

function fill(list, rows) {
  for (let index = 0; index < rows; index++) list.push(make(index));
}

function iterate(list) {
  const tally = new Tally();
  for (const item of list) tally.add(hash(item, tally.count));
  return tally;
}
