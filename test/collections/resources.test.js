import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { run, SwapBuffer, SwapMap, Swapper, SwapQueue, SwapVec, task } from 'spillway';
import { expect, test } from 'vitest';
import { operations } from '../support/collections.js';
import { runScript } from '../support/command.js';
import { runs } from '../support/effort.js';
import { memorySandbox, openFilesIn, spillFileBytes } from '../support/sandbox.js';
import { collect, range, testPool, work } from '../support/threads.js';

const MiB = 2 ** 20;
const textOf = (id, length = 70_000) => `${id};`.padEnd(length, `${id}`);

test('a thousand spilled collections and buffers share one descriptor', () => {
  const box = memorySandbox();
  const options = { memory: 0, tmpDir: box.spill };
  const all = range(200).map((id) => {
    const [vec, queue, map, swapper, buffer] = [SwapVec, SwapQueue, SwapMap, Swapper, SwapBuffer].map(
      (Kind) => new Kind(options),
    );
    const text = textOf(id, id % 10 ? 100 : 70_000);
    const ref = swapper.put(text);
    for (const list of [vec, queue]) list.push(text);
    map.set(id, text);
    buffer.write(text);
    const read = () => [vec.at(0), queue.shift(), map.get(id), ref.get(), String(buffer.read(text.length))];
    return { text, read, members: [vec, queue, map, swapper, buffer] };
  });
  expect(openFilesIn(box.spill)).toBe(1);
  for (const { text, read, members } of all) {
    deepStrictEqual(read(), Array(5).fill(text));
    for (const each of members) each.close();
  }
  expect(openFilesIn(box.spill)).toBe(0);
});

test('large buffers take a bounded number of descriptors', () => {
  const box = memorySandbox();
  const buffers = range(12).map((id) => {
    const buffer = new SwapBuffer({ tmpDir: box.spill });
    buffer.write(Buffer.alloc(4.5 * MiB, `${id};`));
    return buffer;
  });
  expect(openFilesIn(box.spill)).toBeLessThanOrEqual(9);
  for (const [id, buffer] of buffers.entries()) {
    expect(buffer.read(5 * MiB).equals(Buffer.alloc(4.5 * MiB, `${id};`))).toBe(true);
    buffer.close();
  }
  expect(openFilesIn(box.spill)).toBe(0);
});

test('vectors in one file keep their values while others grow, shrink and close', async () => {
  const box = memorySandbox();
  const which = fc.nat(3);
  const steps = operations(
    { push: [which], pushAll: [which], set: [which], pop: [which], clear: [which], read: [which] },
    60,
  );
  const agrees = async (list) => {
    const vecs = range(4).map(() => new SwapVec({ memory: 0, tmpDir: box.spill }));
    const arrays = vecs.map(() => []);
    for (const [step, [name, at]] of list.entries()) {
      const [vec, array, text] = [vecs[at], arrays[at], textOf(step, 1 + ((step * 37_000) % 200_000))];
      // Another vector is being read off the event loop meanwhile.
      const reading = collect(vecs[(at + 1) % 4]);
      if (name === 'push') for (const each of [vec, array]) each.push(text);
      if (name === 'pushAll') deepStrictEqual(await vec.pushAll([text, step]), array.push(text, step));
      if (name === 'pop') deepStrictEqual(vec.pop(), array.pop());
      if (name === 'clear' && array.splice(0)) vec.clear();
      if (name === 'set' && array.length > 0 && vec.set(0, text)) array[0] = text;
      deepStrictEqual(await reading, arrays[(at + 1) % 4]);
    }
    deepStrictEqual(
      vecs.map((vec) => vec.toArray()),
      arrays,
    );
    for (const vec of vecs) vec.close();
  };
  await fc.assert(fc.asyncProperty(steps, agrees), runs(4));
});

test('a vector that a job reads stays whole while its owner changes it and its neighbours close', async () => {
  const box = memorySandbox();
  const options = { memory: 0, tmpDir: box.spill };
  const texts = range(20).map((id) => textOf(id));
  const [neighbour, vec] = range(2).map(() => SwapVec.from(texts, options));
  const returned = run(work('echo'), vec.set(3, 'changed'));
  neighbour.close();
  while (vec.length > 0) vec.pop();
  await vec.pushAll(texts.toReversed());
  const copy = await returned;
  deepStrictEqual([copy.toArray(), vec.toArray()], [texts.with(3, 'changed'), texts.toReversed()]);
  copy.close();
  expect(spillFileBytes(box.spill)).toBeLessThan(1.3 * vec.stats.spilledBytes);
  vec.close();
  expect(openFilesIn(box.spill)).toBe(0);
});

test('the vectors that one thread returns share a descriptor', async () => {
  const box = memorySandbox();
  const pool = testPool(1);
  const fill = task(new URL('../tasks/vectors.js', import.meta.url), 'fill');
  const results = await Promise.all(range(5).map(() => pool.run(fill, { count: 20_000, tmpDir: box.spill })));
  expect(openFilesIn(box.spill)).toBe(1);
  for (const { vec } of results) {
    expect(vec.toArray()).toHaveLength(20_000);
    vec.close();
  }
  expect(openFilesIn(box.spill)).toBe(0);
});

test('disk comes back as soon as values are deleted, shifted or popped, and the stats say so', () => {
  const box = memorySandbox();
  const options = { memory: '64KiB', tmpDir: box.spill };
  const expectLittleDisk = (collection) => {
    expect(spillFileBytes(box.spill)).toBeLessThan(0.5 * MiB);
    expect(Math.abs(collection.stats.spilledBytes - spillFileBytes(box.spill))).toBeLessThan(0.25 * MiB);
    collection.close();
  };
  const map = new SwapMap(options).set('small', 1).set('large', 'x'.repeat(10 * MiB));
  expect(map.stats.spilledBytes).toBeGreaterThan(9.9 * MiB);
  map.delete('large');
  expect([...map]).toEqual([['small', 1]]);
  expectLittleDisk(map);

  for (const [list, take, left] of [
    [new SwapQueue(options), 'shift', 9900],
    [new SwapVec(options), 'pop', 0],
  ]) {
    for (const id of range(10_000)) list.push(textOf(id, 1000));
    while (list.length > 100) list[take]();
    expect([...list]).toEqual(range(100).map((id) => textOf(left + id, 1000)));
    expectLittleDisk(list);
  }
});

test('a large value that has gone through a collection is not kept in memory', () => {
  const script = `
    import { setTimeout as sleep } from 'node:timers/promises';
    import { SwapMap, SwapQueue, SwapVec } from 'spillway/core';
    const held = async () => {
      for (const _ of [1, 2, 3]) await sleep(5, gc());
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    };
    const [queue, vec, map] = [SwapQueue, SwapVec, SwapMap].map((Kind) => new Kind({ memory: '1MiB' }));
    const before = await held();
    for (const make of [() => Buffer.alloc(2e7, 'a').toString(), () => ({ bytes: Buffer.alloc(2e7) })]) {
      (() => {
        queue.push(make()), queue.shift();
        vec.push(make()), vec.at(0), vec.pop();
        map.set(1, make()), map.get(1), map.delete(1);
      })();
      console.log((await held()) - before < 5e6);
    }`;
  expect(runScript(script, { flags: ['--expose-gc'] })).toMatchObject({ stdout: 'true\ntrue\n', stderr: '' });
});

test('running out of descriptors names the limit, and not the folder', () => {
  const script = `
    import { nodeFileSystem, SwapVec, useFileSystem } from '#core';
    const open = () => { throw Object.assign(new Error('EMFILE'), { code: 'EMFILE', errno: -24 }); };
    useFileSystem({ ...nodeFileSystem, open });
    try { SwapVec.from([1], { memory: 0 }); } catch (error) { console.log(error.message); }`;
  expect(runScript(script).stdout).toMatch(/too many open files\. Close files .* ulimit -n\.\n$/);
});
