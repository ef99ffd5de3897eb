import { appendFileSync, statSync } from 'node:fs';
import { createCache, SwapMap, Swapper, SwapQueue } from 'spillway/core';
import { expect, test } from 'vitest';
import { meterFileSystem } from '../support/file-system.js';
import { sandbox, spillFileBytes } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const docOf = (id) => ({ id, text: String(id).padEnd(10_000, '.') });
const filled = (options) => {
  const swapper = new Swapper({ memory: 0, ...options });
  return range(30).map((id) => swapper.put(docOf(id)));
};

test('a shared cache keeps the values that were used last, within its bytes', () => {
  const cache = createCache(25_000);
  const [ours, theirs] = [filled({ cache }), filled({ cache })];
  const moved = meterFileSystem();
  const reads = (ref) => {
    const before = moved.read;
    ref.get().text = 'changed';
    return moved.read > before;
  };
  expect([ours[0], theirs[0], ours[0], ours[1], ours[0], theirs[0]].map(reads)).toEqual([
    true,
    true,
    false,
    true,
    false,
    true,
  ]);
  expect(ours.map((ref) => ref.get())).toEqual(range(30).map(docOf));
});

test('the cache can be turned off, or be any Map', () => {
  const cache = new Map();
  const [[uncached], [cached]] = [filled({ cache: false }), filled({ cache })];
  const moved = meterFileSystem();
  for (const ref of [uncached, cached, uncached, cached]) expect(ref.get()).toEqual(docOf(0));
  expect([Math.round(moved.read / 10_000), cache.size]).toEqual([3, 1]);
});

test('a snapshot saves only what is new, loads only the structure, and outlives later ones', () => {
  const path = sandbox().path('docs');
  const swapper = new Swapper({ memory: '64KiB' });
  const refs = range(20).map((id) => swapper.put(docOf(id)));
  const tree = { children: refs, byRef: new Map([[refs[0], new Set([refs[1]])]]) };
  tree.parent = tree;
  expect(swapper.save(path, tree)).toBe(1);
  const { size } = statSync(path);
  expect(swapper.save(path, [...refs, swapper.put(docOf(20))])).toBe(2);
  expect(statSync(path).size - size).toBeLessThan(11_000);
  swapper.close();

  // What a process that was killed in the middle of a snapshot leaves behind.
  appendFileSync(path, 'half a block');
  const later = new Swapper({ compression: 'lz4' });
  const moved = meterFileSystem();
  const [first, second] = [later.load(path, 1), later.load(path)];
  expect(moved.read).toBeLessThan(5000);
  expect([first.parent === first, [...first.byRef.get(first.children[0])][0].get()]).toEqual([
    true,
    docOf(1),
  ]);
  expect(later.save(path, { kept: second[20], added: later.put('new') })).toBe(3);

  const last = new Swapper();
  expect([last.load(path).kept.get(), last.load(path).added.get()]).toEqual([docOf(20), 'new']);
  expect(last.load(path, 2).map((ref) => ref.get())).toEqual(range(21).map(docOf));
  expect(() => last.load(path, 4)).toThrow(/no snapshot 4/);
});

test('a reference is refused where it would be lost', () => {
  const box = sandbox();
  const swapper = new Swapper();
  expect(() => swapper.put({ child: swapper.put(1) })).toThrow(/SwapRef/);
  expect(() => swapper.save(box.path('docs'), [new Swapper().put(1)])).toThrow(/another Swapper/);
  expect(() => swapper.save(box.write('notes.txt', 'my notes'), [])).toThrow(/not saved by Spillway/);
  expect(box.read('notes.txt')).toBe('my notes');
});

test('a map reclaims the space of values that were replaced or deleted', () => {
  const box = sandbox();
  const map = new SwapMap({ memory: 0, tmpDir: box.spill });
  for (const id of range(3000)) map.set(id % 50, docOf(id));
  expect(spillFileBytes(box.spill)).toBeLessThan(2.2 * 50 * 10_000);
  for (const key of range(45)) map.delete(key);
  expect(spillFileBytes(box.spill)).toBeLessThan(20 * 10_000);
  expect([...map.values()]).toEqual(range(5).map((index) => docOf(2995 + index)));
});

test('a queue that lives long uses its disk again', () => {
  const box = sandbox();
  const queue = new SwapQueue({ memory: '32KiB', tmpDir: box.spill });
  let most = 0;
  for (const id of range(5000)) {
    if (queue.push(docOf(id)) > 100) expect(queue.shift().id).toBe(id - 100);
    if (id % 10 === 0) most = Math.max(most, spillFileBytes(box.spill));
  }
  expect([most > 90 * 10_000, most < 2.2 * 100 * 10_000]).toEqual([true, true]);
});
