import { countedKey, number, record, scatteredKey } from '../workloads/items.js';
import { mix } from '../workloads/random.js';
import { Tally } from './tally.js';

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function hashNumber(value, seed) {
  double[0] = value;
  return mix(mix(seed ^ halves[0]) ^ halves[1]) | 0;
}

function hashRecord({ at, count, value }, seed) {
  return hashNumber(at.getTime(), hashNumber(count, hashNumber(value, seed)));
}

/** Each hash is seeded with the item's position, so a tally depends on the order too. */
export const ITEMS = {
  records: { make: record, hash: hashRecord },
  numbers: { make: number, hash: hashNumber },
  loop: { make: record, hash: hashRecord },
  keys: { make: number, hash: hashNumber, key: scatteredKey },
  'counted-keys': { make: number, hash: hashNumber, key: countedKey },
};

/** From a plain loop in which no contender has a part. */
export function expectedTally(workload, rows) {
  const { make, hash } = ITEMS[workload];
  const tally = new Tally();
  for (let index = 0; index < rows; index++) tally.add(hash(make(index), index));
  return tally;
}
