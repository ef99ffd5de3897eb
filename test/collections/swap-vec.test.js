import { deepStrictEqual } from 'node:assert';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { gunzipSync } from 'node:zlib';
import { SwapVec } from 'spillway/core';
import { expect, test } from 'vitest';
import { meterFileSystem } from '../support/file-system.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { collect, firstDifference, range } from '../support/threads.js';
import { jsonCodec, rowOf } from '../tasks/work.js';

const rows = range(50_000).map((index) => rowOf(0, index));
const SMALL = { memory: '16KiB' };

test('there is no file until memory is passed, and then little stays in memory', () => {
  const box = sandbox();
  const vec = new SwapVec({ memory: '200KiB', tmpDir: box.spill });
  while (vec.stats.bytes < 190 * 1024) vec.push(rows[0]);
  expect([openFilesIn(box.spill), vec.stats.spilledBytes]).toEqual([0, 0]);
  for (const row of rows) vec.push(row);
  expect([openFilesIn(box.spill), vec.stats.memoryBytes < 70_000, vec.stats.spilledBytes > 700_000]).toEqual([
    1,
    true,
    true,
  ]);
  vec.clear();
  expect([openFilesIn(box.spill), vec.stats]).toEqual([0, { bytes: 0, memoryBytes: 0, spilledBytes: 0 }]);
});

test('maxItems counts each item by its weight', () => {
  const vec = new SwapVec({ maxItems: 10 });
  vec.push('a', 9);
  vec.push('b');
  expect(vec.stats.spilledBytes).toBe(0);
  vec.push('c');
  expect([vec.stats.memoryBytes, vec.length]).toEqual([0, 3]);
  expect(() => vec.push('d', 'e')).toThrow(/pushAll takes several/);
});

test.each([{}, { memory: 0 }])('odd values come back equal, and as copies (%o)', (options) => {
  const values = ['k\udc00', -0, JSON.parse('{"__proto__":1}'), { list: [1] }];
  const vec = SwapVec.from(values, options);
  vec.at(3).list.push(2);
  expect(() => vec.push({ call() {} })).toThrow(expect.objectContaining({ code: 'SPILLWAY_INPUT' }));
  deepStrictEqual([...vec], values);
});

test('at and slice read only the blocks that they need, and open only the index', () => {
  const box = sandbox();
  SwapVec.from(rows, SMALL).save(box.path('saved'));
  const moved = meterFileSystem();
  const vec = SwapVec.open(box.path('saved'));
  expect(moved.read).toBeLessThan(2000);
  expect([vec.at(-1), vec.at(20_000), vec.slice(30_000, 30_100)]).toEqual([
    rows.at(-1),
    rows[20_000],
    rows.slice(30_000, 30_100),
  ]);
  expect(moved.read).toBeLessThan(4 * 17_000);
});

test('the asynchronous methods make no synchronous read or write', async () => {
  const box = sandbox();
  const moved = meterFileSystem();
  const vec = await SwapVec.from(Readable.from(rows.slice(0, 10_000)), SMALL);
  await pipeline(Readable.from(rows.slice(10_000, 20_000)), vec.writable());
  await vec.pushAll(rows.slice(20_000));
  await vec.writeJSON(box.path('out.json'));
  for (const all of [await collect(vec), await vec.readable().toArray(), JSON.parse(box.read('out.json'))])
    expect(firstDifference(all, rows)).toBeUndefined();
  expect([moved.read, moved.write, moved.readAsync > 0]).toEqual([0, 0, true]);
});

test('pushes, reads and a close may overlap asynchronous writes', async () => {
  const box = sandbox();
  const vec = new SwapVec({ memory: 500, tmpDir: box.spill });
  const writers = [0, 1].map((shard) => vec.pushAll(range(3000).map((index) => [shard, index])));
  for (const index of range(3000)) vec.push([2, index]);
  await Promise.all([...writers, collect(vec)]);
  for (const shard of range(3))
    expect(
      vec
        .toArray()
        .filter(([own]) => own === shard)
        .map(([, index]) => index),
    ).toEqual(range(3000));

  const late = [vec.pushAll(rows), collect(vec)].map((each) => each.catch(({ code }) => code));
  vec.close();
  expect([await Promise.all(late), openFilesIn(box.spill)]).toEqual([
    ['SPILLWAY_CLOSED', 'SPILLWAY_CLOSED'],
    0,
  ]);
});

test('filter, map and toSorted give new vectors that spill too', () => {
  const some = rows.slice(0, 15_000);
  const vec = SwapVec.from(some, SMALL);
  const byKey = (a, b) => a.key - b.key;
  for (const [made, expected] of [
    [vec.filter((row, index) => (row.key + index) % 3), some.filter((row, index) => (row.key + index) % 3)],
    [vec.map((row, index) => [row.text, index]), some.map((row, index) => [row.text, index])],
    [vec.toSorted({ by: 'key' }), some.toSorted(byKey)],
    [
      vec.toSorted({ by: (row) => row.key, reverse: true, limit: 9000 }),
      some.toSorted((a, b) => byKey(b, a)).slice(0, 9000),
    ],
    [vec.toSorted(byKey), some.toSorted(byKey)],
  ]) {
    expect([firstDifference(made.toArray(), expected), made.stats.spilledBytes > 0]).toEqual([
      undefined,
      true,
    ]);
  }
});

test('forEach, reduce and find work as on an Array', () => {
  const vec = SwapVec.from([3, 4, 5], { memory: 0 });
  const seen = [];
  vec.forEach((value, index) => void seen.push([value, index, vec.push(0)]));
  expect(seen).toEqual([
    [3, 0, 4],
    [4, 1, 5],
    [5, 2, 6],
  ]);
  expect([
    vec.reduce((a, b) => a + b),
    vec.reduce((a, b) => a + b, ''),
    vec.find((value) => value > 3),
    vec.find(() => false),
  ]).toEqual([12, '345000', 4, undefined]);
});

test('values are compared by value, whatever the order of their keys', () => {
  const vec = SwapVec.from([
    {
      a: 1,
      b: [
        new Date(5),
        new Map([
          [1, 2],
          [3, 4],
        ]),
      ],
    },
    0,
    '1',
  ]);
  const probes = [
    {
      b: [
        new Date(5),
        new Map([
          [3, 4],
          [1, 2],
        ]),
      ],
      a: 1,
    },
    -0,
    { a: 1, b: [5, new Map()] },
    1,
  ];
  expect(probes.map((probe) => vec.includes(probe))).toEqual([true, true, false, false]);
});

test('removeAll and retainAll read each side a few times only, when both are larger than memory', () => {
  const others = SwapVec.from(rows.filter(({ index }) => index % 3 === 0).reverse(), { memory: '64KiB' });
  const [removed, retained] = [0, 1].map(() => SwapVec.from(rows, { memory: '64KiB' }));
  const { bytes } = removed.stats;
  const moved = meterFileSystem();
  expect([removed.removeAll(others), retained.retainAll(others)]).toEqual([
    others.length,
    rows.length - others.length,
  ]);
  expect(moved.read).toBeLessThan(100 * bytes);
  expect(
    firstDifference(
      removed.toArray(),
      rows.filter(({ index }) => index % 3),
    ),
  ).toBeUndefined();
  expect(firstDifference(retained.toArray(), others.toArray().reverse())).toBeUndefined();
});

test('writeJSON writes an array or lines, and names a value that is not JSON', async () => {
  const box = sandbox();
  const vec = SwapVec.from([{ at: new Date(0) }, undefined]);
  const stream = new PassThrough();
  await Promise.all([
    vec.writeJSON(box.path('out.jsonl')),
    vec.writeJSON(stream),
    new SwapVec().writeJSON(box.path('empty')),
  ]);
  expect([box.read('out.jsonl'), await text(stream), box.read('empty')]).toEqual([
    '{"at":"1970-01-01T00:00:00.000Z"}\nnull\n',
    `${JSON.stringify([...vec])}\n`,
    '[]\n',
  ]);
  vec.push(1n);
  await expect(vec.writeJSON(box.path('empty'))).rejects.toThrow(/index 2 is not JSON/);
  expect(box.read('empty')).toBe('[]\n');
});

test("a codec of one's own is used, and a file saved with it asks for it", () => {
  const path = sandbox().path('saved');
  SwapVec.from([{ n: 2 }, { n: 1 }], { codec: jsonCodec })
    .toSorted({ by: 'n' })
    .save(path);
  expect(SwapVec.open(path, { codec: jsonCodec }).toArray()).toEqual(
    [1, 2].map((n) => ({ n, isDecoded: true })),
  );
  expect(() => SwapVec.open(path)).toThrow(/Give the same codec/);
});

test('mistakes that would lose data in silence are refused', async () => {
  const vec = new SwapVec();
  expect(() => vec.push(1, 2)).toThrow(/pushAll takes several/);
  expect(() => vec.push({}, 1, 2)).toThrow(/pushAll takes several/);
  expect(() => new SwapVec(new Set([1]))).toThrow(/must be a plain object/);
  expect(() => vec.toSorted({ by: (a, b) => a - b })).toThrow(/as compare/);
  const late = { compress: async (bytes) => bytes, decompress: async (bytes) => bytes };
  expect(() => new SwapVec({ memory: 0, compression: late }).push(1)).toThrow(/What compress returns/);

  const box = sandbox();
  await SwapVec.from([1, 'a']).writeJSON(box.path('out.jsonl.gz'));
  expect(String(gunzipSync(box.read('out.jsonl.gz', null)))).toBe('1\n"a"\n');
});
