import { inspect } from 'node:util';
import { SwapMap, Swapper, SwapQueue, SwapVec } from 'spillway/core';
import { expect, test } from 'vitest';
import { meterFileSystem } from '../support/file-system.js';
import { memorySandbox } from '../support/sandbox.js';
import { firstDifference, range } from '../support/threads.js';

test.each(['64KiB', '32MiB'])(
  'a loop can set each item of a vector of %s, and blocks stay small',
  (memory) => {
    const vec = SwapVec.from(range(20_000), { memory });
    const grown = (id) => String(id).padEnd(200, '.');
    let index = 0;
    for (const id of vec) vec.set(index++, grown(id));
    expect(firstDifference(vec.toArray(), range(20_000).map(grown))).toBeUndefined();
    expect(vec.stats.bytes).toBe(SwapVec.from(vec).stats.bytes);
    vec.flush();
    const moved = meterFileSystem();
    expect([vec.at(777), moved.read < 140_000, vec.stats.memoryBytes]).toEqual([grown(777), true, 0]);
  },
);

test('set refuses an index that has no item, and a value that cannot be stored', () => {
  const vec = SwapVec.from([1, 2]);
  for (const index of [2, -3, 0.5, '0', Number.NaN])
    expect(() => vec.set(index, 0)).toThrow(/one of the 2 items/);
  expect(() => vec.set(0, () => {})).toThrow();
  expect(vec.set(-1, 3).toArray()).toEqual([1, 3]);
});

test('a loop over a queue gives copies, and follows pushes and shifts', () => {
  const queue = new SwapQueue();
  for (const id of range(5)) queue.push({ id });
  queue.shift();
  for (const item of queue) item.id = 'changed';
  const seen = [];
  for (const { id } of queue) {
    seen.push(id);
    if (id === 1)
      expect([queue.shift(), queue.shift(), queue.push({ id: 5 })]).toEqual([{ id: 1 }, { id: 2 }, 3]);
  }
  expect(seen).toEqual([1, 3, 4, 5]);
});

test('writeJSON indents as JSON.stringify does', async () => {
  const box = memorySandbox();
  for (const values of [[], [1], [{ a: [1, {}], b: 'x\n' }, undefined, [[]]]])
    for (const indent of [0, 2, '\t']) {
      await SwapVec.from(values).writeJSON(box.path('out.json'), { indent });
      expect(box.read('out.json')).toBe(`${JSON.stringify(values, null, indent)}\n`);
    }
  const vec = SwapVec.from([1]);
  await expect(vec.writeJSON(box.path('out.jsonl'), { indent: 2 })).rejects.toThrow(/JSON Lines/);
  for (const indent of [-1, 11, '--', true])
    await expect(vec.writeJSON(box.path('out.json'), { indent })).rejects.toThrow(/indent/);
});

test('the console shows the size, the first values and the stats, also of what has spilled', () => {
  const [vec, queue, map, swapper] = [SwapVec, SwapQueue, SwapMap, Swapper].map(
    (Kind) => new Kind({ memory: 0 }),
  );
  for (const id of range(100)) {
    for (const list of [vec, queue]) list.push({ id });
    map.set(`k${id}`, { id });
  }
  const line = (value) => inspect(value).replace(/\s+/g, ' ');
  expect(line(vec)).toMatch(
    /^SwapVec { length: 100, first: \[ { id: 0 }, .* { id: 9 } \], stats: { bytes: \d+/,
  );
  expect(line(queue)).toMatch(/^SwapQueue { length: 100, first: \[ { id: 0 }, .* { id: 9 } \], stats: /);
  expect(line(map)).toMatch(/^SwapMap { size: 100, first: Map\(10\) { 'k0' => { id: 0 }, .* stats: /);
  expect(line([swapper.put('a'), swapper])).toMatch(/^\[ SwapRef { bytes: \d+ }, Swapper { stats: /);
  expect([queue.length, inspect({ vec }, { depth: 0 })]).toEqual([100, '{ vec: [SwapVec] }']);
  vec.close();
  expect(inspect(vec)).toBe('SwapVec <closed>');
});
