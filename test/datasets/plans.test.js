// Draws plans, and compares their rows and order with plain array code.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { everyWay, jsonLines } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { randomSource } from '../support/random.js';
import { memorySandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const byText = (a, b) => Number(a > b) - Number(a < b);
const groupsOf = (rows) =>
  [...new Set(rows.map(({ k }) => k))].sort(byText).map((key) => rows.filter(({ k }) => k === key));
const chunksOf = (rows, size) =>
  range(Math.ceil(rows.length / size)).map((index) => rows.slice(index * size, (index + 1) * size));
const FUNCTIONS = {
  map: ({ k, n }) => ({ k: `${k}${n % 2}`, n: n + 1 }),
  filter: ({ n }) => n % 3 !== 0,
  flatMap: (row) => Array(row.n % 3).fill(row),
  batch: (rows) => rows.toReversed().slice(rows.length > 3 ? 1 : 0),
  group: (rows) => [...rows].slice(-2),
};
const OTHERS = [
  { k: 'k1', m: 1 },
  { k: 'k3', m: 2 },
  { k: 'k1', m: 3 },
  { k: 'k10', m: 4 },
];
const isKnown = ({ k }) => OTHERS.some((other) => other.k === k);

/** For each step, how a dataset and how an array does it. `x` is a small number that was drawn. */
const STEPS = {
  map: [(d) => d.map(FUNCTIONS.map), (rows) => rows.map(FUNCTIONS.map)],
  asyncMap: [
    (d, x) => d.map(async ({ k, n }) => ({ k, n: n * 2 }), { concurrency: x }),
    (rows) => rows.map(({ k, n }) => ({ k, n: n * 2 })),
  ],
  filter: [(d) => d.filter(FUNCTIONS.filter), (rows) => rows.filter(FUNCTIONS.filter)],
  flatMap: [(d) => d.flatMap(FUNCTIONS.flatMap), (rows) => rows.flatMap(FUNCTIONS.flatMap)],
  mapBatches: [
    (d, size) => d.mapBatches(FUNCTIONS.batch, { size }),
    (rows, size) => chunksOf(rows, size).flatMap(FUNCTIONS.batch),
  ],
  select: [(d) => d.select(['n', 'k']), (rows) => rows],
  limit: [(d, x) => d.limit(x * x - 1), (rows, x) => rows.slice(0, x * x - 1)],
  sort: [(d) => d.sort('n:desc'), (rows) => rows.toSorted((a, b) => b.n - a.n)],
  sortByFunction: [
    (d) => d.sort((row) => row.n % 5),
    (rows) => rows.toSorted((a, b) => (a.n % 5) - (b.n % 5)),
  ],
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
  mapGroups: [(d) => d.mapGroups('k', FUNCTIONS.group), (rows) => groupsOf(rows).flatMap(FUNCTIONS.group)],
  anti: [
    (d, _, open) => d.join(open({ values: OTHERS }), { on: 'k', type: 'anti' }),
    (rows) =>
      groupsOf(rows)
        .flat()
        .filter((row) => !isKnown(row)),
  ],
  join: [
    (d, _, open) => d.join(open({ values: OTHERS }), { on: 'k' }).map(({ k, n, m }) => ({ k, n: n + m })),
    (rows) =>
      groupsOf(rows)
        .flat()
        .flatMap(({ k, n }) => OTHERS.filter((other) => other.k === k).map(({ m }) => ({ k, n: n + m }))),
  ],
};

const SOURCES = {
  values: (rows) => [{ values: rows }],
  produce: (rows) => [{ produce: (part) => part, inputs: chunksOf(rows, 97) }],
  jsonl: (rows, box) => [box.write('in.jsonl', jsonLines(rows))],
  json: (rows, box) => [box.write('in.json', JSON.stringify(rows, null, 1))],
  csv: (rows, box) => [
    box.write('in.csv', `k,n\n${rows.map(({ k, n }) => `${k},${n}\n`).join('')}`),
    { types: { n: 'number' } },
  ],
};

test('any plan gives the rows of plain array code, in their order, whatever the threads and memory', async () => {
  const box = memorySandbox();
  const plan = fc.array(fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.integer({ min: 1, max: 30 })), {
    maxLength: 4,
  });
  const property = async (source, count, seed, steps) => {
    const { below } = randomSource(seed);
    const rows = range(count).map(() => ({ k: `k${below(1 + (seed % 40))}`, n: below(300) }));
    const actual = await everyWay(box, (open) =>
      steps
        .reduce((d, [name, x]) => STEPS[name][0](d, x, open), open(...SOURCES[source](rows, box)))
        .toArray(),
    );
    expect(actual).toEqual(steps.reduce((list, [name, x]) => STEPS[name][1](list, x), rows));
  };
  const count = fc.constantFrom(0, 1, 20, 300, 3000);
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(SOURCES)), count, fc.nat(999), plan, property),
    runs(80),
  );
});
