// Draws plans, and compares their rows and order with plain array code.

import fc from 'fast-check';
import { expect } from 'vitest';
import * as FUNCTIONS from '../tasks/plans.js';
import { randomSource } from './random.js';
import { range } from './threads.js';

const byText = (a, b) => Number(a > b) - Number(a < b);
const groupsOf = (rows) =>
  [...new Set(rows.map(({ k }) => k))].sort(byText).map((key) => rows.filter(({ k }) => k === key));
const chunksOf = (rows, size) =>
  range(Math.ceil(rows.length / size)).map((index) => rows.slice(index * size, (index + 1) * size));
const OTHERS = [
  { k: 'k1', m: 1 },
  { k: 'k3', m: 2 },
  { k: 'k1', m: 3 },
  { k: 'k10', m: 4 },
];
const isKnown = ({ k }) => OTHERS.some((other) => other.k === k);

/** For each step, how a dataset and how an array does it. `x` is a small number that was drawn. */
const stepsWith = (given) => ({
  map: [(d) => d.map(given.map), (rows) => rows.map(FUNCTIONS.map)],
  asyncMap: [
    (d, x) => d.map(given.double, { concurrency: x }),
    (rows) => rows.map(({ k, n }) => ({ k, n: n * 2 })),
  ],
  filter: [(d) => d.filter(given.filter), (rows) => rows.filter(FUNCTIONS.filter)],
  flatMap: [(d) => d.flatMap(given.flatMap), (rows) => rows.flatMap(FUNCTIONS.flatMap)],
  mapBatches: [
    (d, size) => d.mapBatches(given.batch, { size }),
    (rows, size) => chunksOf(rows, size).flatMap(FUNCTIONS.batch),
  ],
  select: [(d) => d.select(['n', 'k']), (rows) => rows],
  limit: [(d, x) => d.limit(x * x - 1), (rows, x) => rows.slice(0, x * x - 1)],
  sort: [(d) => d.sort('n:desc'), (rows) => rows.toSorted((a, b) => b.n - a.n)],
  sortByFunction: [(d) => d.sort(given.key), (rows) => rows.toSorted((a, b) => (a.n % 5) - (b.n % 5))],
  unique: [(d) => d.sort('k', { unique: true }), (rows) => groupsOf(rows).map(([first]) => first)],
  distinct: [
    (d) => d.distinct(),
    (rows) => [...new Map(rows.map((row) => [`${row.k} ${row.n}`, row])).values()],
  ],
  distinctBy: [
    (d) => d.distinct('n'),
    (rows) => rows.filter((row, index) => rows.findIndex(({ n }) => n === row.n) === index),
  ],
  group: [
    (d) => d.group('k', { n: 'sum:n' }),
    (rows) => groupsOf(rows).map((group) => ({ k: group[0].k, n: group.reduce((sum, { n }) => sum + n, 0) })),
  ],
  mapGroups: [(d) => d.mapGroups('k', given.group), (rows) => groupsOf(rows).flatMap(FUNCTIONS.group)],
  anti: [
    (d, _, open) => d.join(open({ values: OTHERS }), { on: 'k', type: 'anti' }),
    (rows) =>
      groupsOf(rows)
        .flat()
        .filter((row) => !isKnown(row)),
  ],
  join: [
    (d, _, open) => d.join(open({ values: OTHERS }), { on: 'k' }).map(given.add),
    (rows) =>
      groupsOf(rows)
        .flat()
        .flatMap(({ k, n }) => OTHERS.filter((other) => other.k === k).map(({ m }) => ({ k, n: n + m }))),
  ],
});

const sourcesWith = (given) => ({
  values: (rows) => [{ values: rows }],
  produce: (rows) => [{ produce: given.echo, inputs: chunksOf(rows, 97) }],
  jsonl: (rows, box) => [box.write('in.jsonl', rows.map((row) => `${JSON.stringify(row)}\n`).join(''))],
  json: (rows, box) => [box.write('in.json', JSON.stringify(rows, null, 1))],
  csv: (rows, box) => [
    box.write('in.csv', `k,n\n${rows.map(({ k, n }) => `${k},${n}\n`).join('')}`),
    { types: { n: 'number' } },
  ],
});

const STEP_NAMES = Object.keys(stepsWith({}));
const SOURCE_NAMES = Object.keys(sourcesWith({}));

/** A case for each step, with the sources in turn. */
export const EVERY_STEP = STEP_NAMES.map((name, index) => [
  SOURCE_NAMES[index % 5],
  600,
  30 + index,
  [[name, 29]],
]);

/**
 * `given` has the functions as the datasets are to get them. `rowsOf` takes a function that builds the dataset from a
 * `dataset` function, and returns its rows. A case is a source, a number of rows, a seed and the steps.
 */
export function planProperty(box, given, rowsOf) {
  const [steps, sources] = [stepsWith(given), sourcesWith(given)];
  const step = fc.tuple(fc.constantFrom(...STEP_NAMES), fc.integer({ min: 1, max: 30 }));
  const check = async (source, count, seed, plan) => {
    const { below } = randomSource(seed);
    const rows = range(count).map(() => ({ k: `k${below(1 + (seed % 40))}`, n: below(300) }));
    const actual = await rowsOf((open) =>
      plan.reduce((d, [name, x]) => steps[name][0](d, x, open), open(...sources[source](rows, box))),
    );
    expect(actual).toEqual(plan.reduce((list, [name, x]) => steps[name][1](list, x), rows));
  };
  const count = fc.constantFrom(0, 1, 20, 300, 3000);
  return fc.asyncProperty(
    fc.constantFrom(...SOURCE_NAMES),
    count,
    fc.nat(999),
    fc.array(step, { maxLength: 4 }),
    check,
  );
}
