import { Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { everyWay, failEveryWay, jsonLines, parseLines } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';

const withWarnings = async (rows) => [await rows.toArray(), rows.stats.warnings.map(({ key }) => key)];

test('an array is no value to add up, and as a key it shows as itself', async () => {
  const box = sandbox();
  const values = [
    { k: ['1', 'a'], n: [5] },
    { k: ['1', 'a'], n: 2 },
  ];
  const aggregates = { sum: 'sum:n', least: 'min:n', middle: 'median:n', kinds: 'countDistinct:n' };
  for (const source of [box.write('a.jsonl', jsonLines(values)), { values }]) {
    expect(await everyWay(box, (open) => withWarnings(open(source).group('k', aggregates)))).toEqual([
      [{ k: ['1', 'a'], sum: 2, least: 2, middle: 2, kinds: 2 }],
      ['n'],
    ]);
    expect(await everyWay(box, (open) => open(source).group('k:text').toArray())).toEqual([
      { k: ['1', 'a'], count: 2 },
    ]);
  }
});

test('group without keys counts equal objects, and overwrites none of their fields', async () => {
  const box = sandbox();
  const file = box.write('a.jsonl', '{"a":1,"b":[{"c":2}]}\n{"a":2}\n{"b":[{"c":2}],"a":1}\n7\n');
  expect(await everyWay(box, (open) => withWarnings(open(file).group()))).toEqual([
    [
      { value: 7, count: 1 },
      { a: 1, b: [{ c: 2 }], count: 2 },
      { a: 2, count: 1 },
    ],
    [],
  ]);
  const { message } = await failEveryWay(box, (open) =>
    open({ values: [{ count: 5 }] })
      .group()
      .toArray(),
  );
  expect(message).toMatch(/'count'.*another name/);
});

test("a key's function may return an object, but not a promise, nor undefined for every row", async () => {
  const box = sandbox();
  const file = box.write('a.csv', 'a,b,n\nx,1,1\nx,2,2\nx,1,3\n');
  const kept = await everyWay(box, (open) =>
    open(file)
      .distinct(({ a, b }) => ({ a, b }))
      .toArray(),
  );
  expect(kept.map(({ n }) => n)).toEqual(['1', '2']);
  const refusal = async (key) =>
    (await failEveryWay(box, (open) => open(file).distinct(key).count())).message;
  expect(await refusal(async (row) => row.absent.a)).toMatch(/line 2: the function of a key cannot be async/);
  expect(await refusal((row) => row.absent)).toMatch(/returned undefined for every row/);
});

test("a row at which a key's function throws goes to rejects", async () => {
  const box = sandbox();
  const file = box.write('a.jsonl', jsonLines([{ k: 'a' }, {}, { k: 'A' }]));
  const result = await everyWay(box, async (open) => [
    await open(file, { rejects: box.path('bad.jsonl') })
      .group((row) => row.k.toLowerCase())
      .toArray(),
    parseLines(box.read('bad.jsonl')).map(({ line }) => line),
  ]);
  expect(result).toEqual([[{ key: 'a', count: 2 }], [2]]);
});

test('each side of a join keeps its own decimal mark and date order', async () => {
  const box = sandbox();
  const left = box.write('left.csv', 'k,x\na,1.5\n');
  const right = box.write('right.csv', 'k;y;day\na;1.234;03/04/2021\n');
  const spelling = { decimal: ',', dateOrder: 'mdy' };
  const types = { y: 'number', day: 'date' };
  const day = new Date('2021-03-04Z');
  const [typed, typedSums, text, mixed] = await everyWay(box, async (open) => {
    const both = open(left, { types: { x: 'number' } }).join(open(right, { ...spelling, types }), {
      on: 'k',
    });
    const cells = open(left).join(open(right, spelling), { on: 'k' });
    return [
      await both.toArray(),
      await withWarnings(both.group([], { x: 'sum:x', y: 'sum:y' })),
      await withWarnings(cells.group('day:date', { y: 'sum:y' })),
      await withWarnings(cells.group([], { x: 'sum:x', y: 'sum:y' })),
    ];
  });
  expect(typed).toEqual([{ k: 'a', x: 1.5, y: 1234, day }]);
  expect(typedSums).toEqual([[{ x: 1.5, y: 1234 }], []]);
  expect(text).toEqual([[{ day, y: 1234 }], []]);
  expect(mixed).toEqual([[{ x: 1.5, y: 1234 }], []]);
});

test('a join loses no key that is nested, or that a function stands for', async () => {
  const box = sandbox();
  const joined = (left, right, on) =>
    everyWay(box, (open) =>
      open({ values: [left] })
        .join(open({ values: right }), { on, type: 'right' })
        .toArray(),
    );
  const nested = [{ u: { id: 2 } }];
  expect(await joined({ id: 1 }, nested, { left: 'id', right: 'u.id' })).toEqual([{ id: 2, u: { id: 2 } }]);
  expect(await joined({ u: { id: 1 } }, nested, 'u.id')).toEqual([{ u: null, u_right: { id: 2 } }]);
  expect(await joined({ a: 1 }, [{ b: 2 }, { b: 3 }], { left: (row) => row.a + 1, right: 'b' })).toEqual([
    { a: 1, b: 2 },
    { a: null, b: 3 },
  ]);
});

test('a Writable may keep the chunks of a key whose pairs outgrow memory', async () => {
  const box = sandbox();
  const cells = Array.from({ length: 130 }, (_, index) => String(index).padEnd(100, '.'));
  const file = box.write('a.csv', `k,v\n${cells.map((cell) => `a,${cell}\n`).join('')}`);
  const expected = `k,v,v_right\n${cells.flatMap((left) => cells.map((right) => `a,${left},${right}\n`)).join('')}`;
  const isWhole = await everyWay(box, async (open) => {
    const chunks = [];
    const write = (chunk, _, done) => {
      chunks.push(chunk);
      done();
    };
    await open(file).join(open(file), { on: 'k' }).write(new Writable({ write }));
    return Buffer.concat(chunks).toString() === expected;
  });
  expect(isWhole).toBe(true);
});
