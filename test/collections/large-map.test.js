import { deepStrictEqual, strictEqual } from 'node:assert';
import fc from 'fast-check';
import { SwapMap } from 'spillway/core';
import { expect, test } from 'vitest';
import { meterFileSystem } from '../support/file-system.js';
import { memorySandbox, openFilesIn, spillFileBytes } from '../support/sandbox.js';
import { firstDifference, range } from '../support/threads.js';

const ODD_KEYS = [
  {},
  {},
  [],
  () => {},
  Symbol('a'),
  -0,
  0,
  Number.NaN,
  null,
  undefined,
  true,
  '',
  '1',
  1n,
  2n ** 70n,
  'k\udc00',
  'k\udc01',
  '\ufeffk',
  'long'.repeat(500),
];

function randomBelow(seed) {
  let state = seed;
  return (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
}

test.each([
  [0, undefined],
  ['64KiB', undefined],
  ['64KiB', new Map()],
  ['32MiB', undefined],
])('a map of %s with thousands of keys does what a Map does, also while loops run', (memory, cache) => {
  const box = memorySandbox();
  const agrees = (seed) => {
    const below = randomBelow(seed);
    const both = [new SwapMap({ memory, cache, tmpDir: box.spill }), new Map()];
    const [map, model] = both;
    const keyOf = (id) => ODD_KEYS[id] ?? (id % 3 ? `key ${id}` : id / 2);
    let loops = both.map((each) => each.entries());
    for (const step of range(30_000)) {
      const key = keyOf(below(below(4) ? 6000 : 40));
      const choice = below(20);
      if (choice < 10)
        for (const each of both) each.set(key, { step, text: 'x'.repeat(step % 50 ? 3 : 900) });
      else if (choice < 13) strictEqual(map.delete(key), model.delete(key));
      else if (choice < 18) deepStrictEqual([map.has(key), map.get(key)], [model.has(key), model.get(key)]);
      else {
        const [actual, expected] = loops.map((loop) => loop.next());
        deepStrictEqual(actual, expected);
        strictEqual(actual.value?.[0], expected.value?.[0]);
        if (expected.done) loops = both.map((each) => each.entries());
      }
      if (step === 5000) for (const each of both) each.clear();
    }
    deepStrictEqual([map.size, [...map]], [model.size, [...model]]);
    map.close();
    deepStrictEqual([openFilesIn(box.spill), cache?.size ?? 0], [0, 0]);
  };
  fc.assert(fc.property(fc.nat(), agrees), { numRuns: 1, endOnFailure: true });
});

test('keys that do not fit go to disk, come back in order, and are saved', () => {
  const box = memorySandbox();
  const options = { memory: '256KiB', tmpDir: box.spill };
  // So many that some of them share a 32-bit hash.
  const entries = range(150_000).map((id) => [`key ${id}`, id]);
  const map = new SwapMap(options);
  for (const [key, value] of entries) map.set(key, value);
  expect(map.stats.memoryBytes).toBeLessThan((256 + 80) * 1024);
  expect(map.stats.spilledBytes / spillFileBytes(box.spill)).toBeGreaterThan(0.8);
  map.save(box.path('saved'));
  map.close();

  const opened = SwapMap.open(box.path('saved'), options);
  expect(opened.stats.memoryBytes).toBeLessThan((256 + 80) * 1024);
  expect(
    firstDifference(
      [...opened.keys()],
      entries.map(([key]) => key),
    ),
  ).toBeUndefined();
  expect(entries.find(([key, id]) => id % 17 === 0 && opened.get(key) !== id)).toBeUndefined();
  expect([opened.size, opened.has('key -1')]).toEqual([entries.length, false]);
  opened.close();
});

test('a map reads no large value for its keys, and a value that is used again comes from the cache', () => {
  const map = new SwapMap({ memory: '1MiB' });
  for (const id of range(100)) map.set(id, 'x'.repeat(50_000));
  const moved = meterFileSystem();
  expect([...map.keys()]).toEqual(range(100));
  expect(moved.read).toBeLessThan(100 * 1000);
  map.get(50);
  const before = moved.read;
  expect([map.get(50).length, moved.read]).toEqual([50_000, before]);
  map.close();
});

test('a map that is used as a queue does not read its deleted keys again', () => {
  const map = new SwapMap({ memory: 0 });
  for (const id of range(6000)) map.set(id, id);
  const moved = meterFileSystem();
  for (const id of range(2000)) strictEqual(map.keys().next().value === id && map.delete(id), true);
  expect(moved.read).toBeLessThan(2000 * 8000);
  map.close();
});
