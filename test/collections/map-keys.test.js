import { SwapMap } from 'spillway/core';
import { expect, test } from 'vitest';
import { meterFileSystem } from '../support/file-system.js';
import { range } from '../support/threads.js';

const fill = (map, keys, value = 0) => keys.reduce((each, key) => each.set(key, value), map);

test('a loop over keys that are in memory reads nothing, though the values have spilled', () => {
  const map = fill(new SwapMap({ memory: '1MiB' }), range(1000), 'x'.repeat(2000));
  const moved = meterFileSystem();
  expect([[...map.keys()], map.stats.spilledBytes > 1e6, moved.read]).toEqual([range(1000), true, 0]);
  map.close();
});

const CHANGES = {
  'the keys spill': (map) => fill(map, range(5000)),
  'the map is rewritten': (map) => {
    for (let count = 0; count < 100; count++) map.set(20, 'x'.repeat(2000));
  },
  'the map is cleared and filled': (map) => {
    map.clear();
    fill(map, [7, undefined, 3]);
  },
  'the first keys are deleted and set again': (map) => {
    for (const key of range(10)) map.delete(key);
    fill(map, range(10));
  },
};

test.each(Object.keys(CHANGES))("a loop over keys goes on as a Map's does when %s", (name) => {
  for (const taken of [0, 1, 5, 49, 50]) {
    const [found, expected] = [new SwapMap({ memory: '64KiB' }), new Map()].map((map) => {
      fill(map, [...range(50), undefined, Symbol.iterator, -0]);
      for (const key of [0, 3]) map.delete(key);
      const keys = map.keys();
      const seen = range(taken).map(() => keys.next().value);
      CHANGES[name](map);
      return [...seen, ...keys, 'again', ...map.keys()];
    });
    expect(found).toEqual(expected);
  }
});

test('a loop over keys fails once the map is closed', () => {
  const map = fill(new SwapMap(), range(3));
  const keys = map.keys();
  map.close();
  expect(() => keys.next()).toThrow('has been closed');
});

test("forEach takes a this, as a Map's does", () => {
  const copy = new Map();
  fill(new SwapMap(), ['a'], 1).forEach(copy.set, copy);
  expect([...copy]).toEqual([[1, 'a']]);
});
