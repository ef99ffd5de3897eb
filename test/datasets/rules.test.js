import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { pool } from '../support/datasets.js';
import { memorySandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

afterEach(() => vi.unstubAllEnvs());

const ROWS = range(20_000).map((id) => ({
  id: String(id),
  city: `c${(id * 7919) % 101}`,
  n: (id * 31) % 997,
}));
const CSV = `id,city,n\n${ROWS.map(({ id, city, n }) => `${id},${city},${n}\n`).join('')}`;
const byN = ROWS.toSorted((a, b) => a.n - b.n);

function setUp() {
  const box = memorySandbox();
  const input = box.write('in.csv', CSV);
  const open = (source = input, options = {}) =>
    pool.dataset(source, { memory: '256KiB', tmpDir: box.spill, ...options });
  return { box, open };
}

/** Does `work` with the rules and without them. */
async function bothWays(work) {
  const on = await work();
  vi.stubEnv('SPILLWAY_OPTIMIZE', '0');
  const off = await work();
  vi.unstubAllEnvs();
  return [on, off];
}

const outcome = async (rows) => ({
  plan: await rows.explain(),
  rows: await rows.toArray(),
  stats: rows.stats,
});

test('top-n reaches a sort through steps that keep the number of rows, and spares its spill', async () => {
  const { open } = setUp();
  const [on, off] = await bothWays(() =>
    outcome(
      open()
        .sort('n:number')
        .select(['id'])
        .map(({ id }) => id)
        .limit(3),
    ),
  );
  expect([on.rows, off.rows]).toEqual(Array(2).fill(byN.slice(0, 3).map(({ id }) => id)));
  expect([on.plan.includes('top-n'), off.plan.includes('top-n')]).toEqual([true, false]);
  expect(on.stats.spilledBytes * 10).toBeLessThan(off.stats.spilledBytes);
});

test('top-n stops at a step that may drop rows', async () => {
  const { box, open } = setUp();
  const picky = ({ id }) => {
    if (id % 2) throw new Error('odd');
    return id;
  };
  const expected = byN
    .filter(({ id }) => id % 2 === 0)
    .slice(0, 30)
    .map(({ id }) => id);
  for (const rows of [
    open()
      .sort('n:number')
      .filter(({ id }) => id % 2 === 0)
      .map(({ id }) => id),
    open(undefined, { rejects: box.path('bad.jsonl') })
      .sort('n:number')
      .map(picky),
  ]) {
    const { plan, rows: actual } = await outcome(rows.limit(30));
    expect([plan.includes('top-n'), actual]).toEqual([false, expected]);
  }
});

test('prune-columns reaches both sources through a sort, a limit, a shuffle, a distinct and a join', async () => {
  const { box, open } = setUp();
  const [left, right] = [box.path('left.parquet'), box.path('right.parquet')];
  await open().limit(500).write(left);
  await open({ values: range(101).map((k) => ({ city: `c${k}`, n: `n${k}`, a: k, b: k })) }).write(right);
  const [on, off] = await bothWays(() =>
    outcome(
      open(left)
        .sort('city')
        .limit(500)
        .shuffle({ seed: 1 })
        .distinct('city')
        .join(open(right), { on: 'city' })
        .select(['n_right']),
    ),
  );
  expect(on.rows).toEqual(
    range(101)
      .map((k) => `c${k}`)
      .sort()
      .map((city) => ({ n_right: `n${city.slice(1)}` })),
  );
  expect(off.rows).toEqual(on.rows);
  expect(on.plan).toMatch(/left.parquet\n +fields: city TEXT \(prune-columns: 1 of 3\)/);
  expect(on.plan).toMatch(/right.parquet\n +fields: city TEXT, n TEXT \(prune-columns: 2 of 4\)/);
  expect(off.plan).not.toMatch(/prune-columns/);
});

test('a cell that is not of its type makes a bad row, though no step looks at its column', async () => {
  const { box, open } = setUp();
  await open().limit(5).write(box.path('in.parquet'));
  const count = () =>
    open(box.path('in.parquet'), { types: { city: 'number' } })
      .select(['id'])
      .count();
  const messages = await bothWays(() => count().catch(({ message }) => message));
  expect(messages).toEqual(
    Array(2).fill(expect.stringMatching(/row 1: 'c0' in the field 'city' is not a number/)),
  );
});

test('keep-bytes sorts text without decoding it, and says why not where it cannot', async () => {
  const { open } = setUp();
  const [on, off] = await bothWays(() => outcome(open().sort('n:number')));
  expect([on.rows, off.rows]).toEqual(Array(2).fill(byN.map((row) => ({ ...row, n: String(row.n) }))));
  expect([on.plan.includes('keep-bytes'), off.plan.includes('keep-bytes')]).toEqual([true, false]);
  expect(
    await open()
      .filter(({ n }) => n)
      .sort('n')
      .explain(),
  ).toMatch(/decoded, since an earlier step/);
  expect(
    await open(undefined, { types: { id: 'bigint' } })
      .sort('n')
      .explain(),
  ).toMatch(/decoded, since the field 'id'/);
});

test('count-from-metadata counts Parquet by its footers', async () => {
  const { box, open } = setUp();
  const path = box.path('in.parquet');
  await open().write(path);
  expect(await bothWays(() => open(path).count())).toEqual([ROWS.length, ROWS.length]);
  const progress = await bothWays(async () => {
    let calls = 0;
    await open(path, { onProgress: () => calls++ }).count();
    return calls > 0;
  });
  expect(progress).toEqual([false, true]);
});

test.each([
  [
    'write-by-position',
    (open) => open().sort('n:number'),
    `id,city,n\n${byN.map((row) => `${Object.values(row)}\n`).join('')}`,
  ],
  [
    'write-cells',
    (open) => open().group('city', { rows: 'count' }),
    `city,rows\n${[...new Set(ROWS.map(({ city }) => city))]
      .sort()
      .map((city) => `${city},${ROWS.filter((row) => row.city === city).length}\n`)
      .join('')}`,
  ],
])('%s gives the same bytes and figures', async (rule, plan, expected) => {
  const { box, open } = setUp();
  const { explainWrite } = await import('#workers');
  const [on, off] = await bothWays(async () => {
    const { records, bytes } = await plan(open).write(box.path('out.csv'));
    const isUsed = (await explainWrite(plan(open), box.path('out.csv'), {})).includes(rule);
    return { records, bytes, isUsed, text: readFileSync(box.path('out.csv'), 'utf8') };
  });
  const figures = { records: expected.split('\n').length - 2, bytes: expected.length, text: expected };
  expect([on, off]).toEqual([
    { ...figures, isUsed: true },
    { ...figures, isUsed: false },
  ]);
});
