import { expect, test } from 'vitest';
import { everyWay, failEveryWay, jsonLines, pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

test('a sum of decimal text is exact, and unreadable values are left out with a warning', async () => {
  const box = sandbox();
  const file = box.write('a.csv', 'k,n\na,0.10\n,1\na,0.20\na,many\n');
  const [rows, warnings] = await everyWay(box, async (open) => {
    const sums = open(file).group('k', { rows: 'count', sum: 'sum:n', mean: 'mean:n' });
    return [await sums.toArray(), sums.stats.warnings];
  });
  expect(rows).toEqual([
    { k: 'a', rows: 3, sum: 0.3, mean: 0.15 },
    { k: null, rows: 1, sum: 1, mean: 1 },
  ]);
  expect(warnings).toMatchObject([{ line: 5, text: 'many', count: 1 }]);
});

test.each([
  ['k:fold', ['b', 'A', 'a', 'B'], ['A', 'b']],
  ['k:natural:desc', ['x9', 'x10', 'x9'], ['x10', 'x9']],
  ['k:number', ['1.0', '1', '-2'], [-2, 1]],
  ['k:date', ['2021-03-04', '4 March 2021'], [new Date('2021-03-04Z')]],
  ['k:ip', ['10.0.0.10', '::1', '10.0.0.9', '10.0.0.9'], ['10.0.0.9', '10.0.0.10', '::1']],
  ['k:duration', ['90s', '0:01:30', '1m'], ['1m', '90s']],
  ['k:version', ['1.10', '1.9', '1.10'], ['1.9', '1.10']],
  ['k:size', ['1G', '2K', '1G'], ['2K', '1G']],
])('groups by %s are in its order, from a file and from values', async (by, cells, expected) => {
  const box = sandbox();
  for (const source of [
    box.write('a.csv', `k\n${cells.join('\n')}\n`),
    { values: cells.map((k) => ({ k })) },
  ])
    expect(
      await everyWay(box, (open) =>
        open(source)
          .group(by)
          .map(({ k }) => k)
          .toArray(),
      ),
    ).toEqual(expected);
});

test('few groups never spill, and one huge group needs no memory for its median', async () => {
  const box = sandbox();
  const file = box.write(
    'a.csv',
    `k,n\n${range(100_001)
      .map((n) => `${n % 3},${(n * 7919) % 100_001}\n`)
      .join('')}`,
  );
  const open = (memory) => pool.dataset(file, { memory, threads: 2, tmpDir: box.spill });
  expect(await open('512KiB').group('k').write(box.path('out.csv'))).toMatchObject({
    records: 3,
    spilledBytes: 0,
  });
  const totals = open('128KiB').group([], { median: 'median:n', kinds: 'countDistinct:n' });
  expect(await totals.toArray()).toEqual([{ median: 50_000, kinds: 100_001 }]);
  expect(totals.stats.spilledBytes).toBeGreaterThan(0);
});

test('mapGroups streams a group that is larger than memory, in input order', async () => {
  const values = range(20_000).map((n) => ({ k: n % 2, n }));
  function* check(rows) {
    let [count, last] = [0, -1];
    for (const { n } of rows) [count, last] = [count + Number(n > last), n];
    yield count;
  }
  const options = { memory: '64KiB', tmpDir: sandbox().spill };
  expect(await pool.dataset({ values }, options).mapGroups('k', check).toArray()).toEqual([10_000, 10_000]);
});

test('a joined row has the left fields and then the right ones, with null for an absent side', async () => {
  const box = sandbox();
  const left = box.write('a.csv', 'user,name\n7,order\n8,lone\n,none\n');
  const right = box.write(
    'b.jsonl',
    jsonLines([
      { id: 7, name: 'Ada' },
      { id: 9, name: 'Bo' },
    ]),
  );
  const text = await everyWay(box, async (open) => {
    await open(left)
      .join(open(right), { on: { left: 'user:number', right: 'id' }, type: 'full' })
      .write(box.path('out.csv'));
    return box.read('out.csv');
  });
  expect(text).toBe('user,name,name_right\n7,order,Ada\n8,lone,\n9,,Bo\n,none,\n');
});

test('a key with many rows on the right, or on both sides, is joined in little memory', async () => {
  const open = (count) =>
    pool.dataset({ values: range(count).map((n) => ({ k: 1, n })) }, { memory: '256KiB' });
  const totals = (joined) => joined.group([], { rows: 'count', sum: 'sum:n_right' }).toArray();
  expect(await totals(open(2).join(open(40_000), { on: 'k' }))).toEqual([
    { rows: 80_000, sum: 39_999 * 40_000 },
  ]);
  expect(await totals(open(300).join(open(300), { on: 'k' }))).toEqual([
    { rows: 90_000, sum: 299 * 150 * 300 },
  ]);
});

test.each([
  ['keys of different types', (csv, json) => csv.join(json, { on: 'id' }), coded('INPUT', /on: 'id:number'/)],
  ['an unknown column', (csv) => csv.group('ib'), coded('INPUT', /'ib'.*id/s)],
  ['an unknown column of an aggregate', (csv) => csv.group('id', { s: 'sum:x' }), coded('INPUT', /'x'.*id/s)],
  ['a field that no row has', (_, json) => json.distinct('ib'), coded('INPUT', /No row has the field 'ib'/)],
  ['a column that a group has dropped', (csv) => csv.group('id').sort('n'), coded('OPTION', /'n'.*count/s)],
])('%s is an error that names the remedy', async (_, plan, expected) => {
  const box = sandbox();
  const [csv, json] = [box.write('a.csv', 'id,n\n1,2\n'), box.write('b.jsonl', '{"id":1}\n')];
  expect(await failEveryWay(box, (open) => plan(open(csv), open(json)).count())).toEqual(expected);
});

test('distinct without keys compares whole rows, whatever the order of their fields', async () => {
  const values = [{ a: 1, b: [2] }, { b: [2], a: 1 }, { a: '1', b: [2] }, null, 1, null, '1'];
  expect(await everyWay(sandbox(), (open) => open({ values }).distinct().toArray())).toEqual([
    values[0],
    values[2],
    null,
    1,
    '1',
  ]);
});

test('shuffle gives one order for a seed, and keeps the header and the bytes of each record', async () => {
  const box = sandbox();
  const rows = range(5000).map((n) => `"${n}", x\r\n`);
  const file = box.write('a.csv', `id,x\r\n${rows.join('')}`);
  const shuffled = async (open, seed) => {
    await open(file).shuffle({ seed }).write(box.path('out.csv'));
    return box.read('out.csv').split(/(?<=\n)/);
  };
  const [header, ...body] = await everyWay(box, (open) => shuffled(open, 7));
  expect([header, body.toSorted()]).toEqual(['id,x\r\n', rows.toSorted()]);
  expect(await shuffled((path) => pool.dataset(path), 8)).not.toEqual([header, ...body]);
});

test('shuffle is uniform: over the whole input, between neighbours and across seeds', async () => {
  const chiSquare = (cells, size) => {
    const counts = Array(size).fill(0);
    for (const cell of cells) counts[cell]++;
    return counts.reduce((sum, count) => sum + (count - cells.length / size) ** 2 / (cells.length / size), 0);
  };
  const order = await pool
    .dataset({ values: range(20_000) }, { memory: '64KiB' })
    .shuffle({ seed: 1 })
    .toArray();
  const tenth = (n) => Math.floor(n / 2000);
  // Each bound is passed by chance once in 10,000 times.
  expect(
    chiSquare(
      order.map((n, at) => tenth(n) * 10 + tenth(at)),
      100,
    ),
  ).toBeLessThan(137);
  expect(
    chiSquare(
      order.slice(1).map((n, at) => (n % 10) * 10 + (order[at] % 10)),
      100,
    ),
  ).toBeLessThan(160);
  const orders = [];
  for (const seed of range(120))
    orders.push(
      await pool
        .dataset({ values: [0, 1, 2] })
        .shuffle({ seed })
        .toArray(),
    );
  expect(
    chiSquare(
      orders.map(([a, b, c]) => a * 2 + Number(b > c)),
      6,
    ),
  ).toBeLessThan(26);
});

test('sums are exact at any size, in any order', async () => {
  const box = sandbox();
  const cells = [
    '1e60',
    '0.1',
    '1e-50',
    '-1e60',
    '-1e-50',
    '99999999.99999999',
    '-0.30000000000000004',
    '-1e8',
  ];
  const file = box.write(
    'a.csv',
    `k,n\n${['a', 'b'].flatMap((k) => cells.map((n) => `${k},${n}\n`)).join('')}b,-Infinity\n`,
  );
  expect(
    await everyWay(box, (open) => open(file).group('k', { sum: 'sum:n', last: 'last:n' }).toArray()),
  ).toEqual([
    { k: 'a', sum: Number('-0.20000001000000004'), last: '-1e8' },
    { k: 'b', sum: -Infinity, last: '-Infinity' },
  ]);
});

test('a group or a join that goes straight into a table writes what it would through a function', async () => {
  const box = sandbox();
  const cells = [
    'a',
    '"b,c"',
    '"say ""hi"""',
    '=1',
    '-2',
    '-f(x)',
    ' pad',
    '#',
    'é',
    '\ufeffz',
    "'q",
    '"=a,""b"""',
    '',
    '"x\ny"',
    '\x01',
    'z'.repeat(70_000),
  ];
  const table = (name, header) =>
    box.write(
      name,
      `${header}\r\n${range(60)
        .map((n) => `${cells[n % 16]},${cells[n % 15]}\r\n`)
        .join('')}short\r\n`,
    );
  const [left, right] = [table('a.csv', 'k,a'), table('b.csv', 'b,k')];
  const plans = [
    (open) => open(left).group('k', { first: 'first:a', most: 'max:a:text' }),
    (open) => open(left, { locale: 'de' }).group(['k', 'a']),
    (open) => open(left).join(open(right), { on: 'k' }),
    (open) => open(left).join(open(right), { on: 'k', type: 'left' }),
  ];
  const written = async (rows) => [(await rows.write(box.path('out.csv'))).warnings, box.read('out.csv')];
  for (const plan of plans) {
    const expected = await written(plan((...given) => pool.dataset(...given)).map((row) => row));
    expect(await everyWay(box, (open) => written(plan(open)))).toEqual(expected);
  }
});
