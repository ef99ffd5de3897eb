import { deepStrictEqual } from 'node:assert';
import { readFileSync, rmSync } from 'node:fs';
import {
  ByteQueue,
  FileArray,
  loadArray,
  SwapBuffer,
  SwapMap,
  Swapper,
  SwapQueue,
  SwapVec,
  storeArray,
} from 'spillway/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { CODES, sweep, wideStride } from '../support/faulty-disk.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { collect, range } from '../support/threads.js';

const values = range(6).map((index) => `${index}`.repeat(30_000));
const joined = values.join('');

// Each goes through a collection's life. `step` makes one call, and if that fails, makes it again: so a call that
// throws must have changed nothing, and everything must still be there afterwards.
const LIVES = {
  async SwapVec(step, options, path) {
    const vec = new SwapVec(options);
    for (const value of ['wrong', ...values.slice(1), 'surplus']) await step(() => vec.push(value));
    await step(() => vec.set(0, values[0]));
    deepStrictEqual(await step(() => vec.pop()), 'surplus');
    deepStrictEqual(await step(() => collect(vec)), values);
    const sorted = await step(() => vec.toSorted({ reverse: true }));
    deepStrictEqual(await step(() => sorted.toArray()), values.toReversed());
    await step(() => vec.save(path));
    const opened = await step(() => SwapVec.open(path));
    deepStrictEqual(await step(() => opened.toArray()), values);
    return [vec, sorted, opened];
  },
  async SwapQueue(step, options, path) {
    const queue = new SwapQueue(options);
    for (const value of values) await step(() => queue.push(value));
    await step(() => queue.save(path));
    const opened = await step(() => SwapQueue.open(path));
    for (const each of [queue, opened])
      for (const value of values) deepStrictEqual(await step(() => each.shift()), value);
    return [queue, opened];
  },
  async SwapMap(step, options, path) {
    const map = new SwapMap(options);
    for (const round of range(3))
      for (const [key, value] of values.entries()) await step(() => map.set(key, value.slice(2 - round)));
    await step(() => map.save(path));
    const opened = await step(() => SwapMap.open(path));
    for (const each of [map, opened]) deepStrictEqual(await step(() => [...each.values()]), values);
    return [map, opened];
  },
  async Swapper(step, options, path) {
    const swapper = new Swapper(options);
    const refs = [];
    for (const value of values) {
      refs.push(await step(() => swapper.put(value)));
      if (refs.length % 3 === 0) await step(() => swapper.save(path, refs));
    }
    deepStrictEqual(await step(() => swapper.load(path).map((ref) => ref.get())), values);
    return [swapper];
  },
  async SwapBuffer(step, options) {
    const buffer = new SwapBuffer(options);
    for (const value of [...values, 'surplus']) await step(() => buffer.write(value));
    await step(() => buffer.truncate(joined.length));
    for (const value of values) deepStrictEqual(String(await step(() => buffer.read(value.length))), value);
    return [buffer];
  },
  async ByteQueue(step, _, path) {
    const queue = await step(() => ByteQueue.create(path, { memory: '40KiB' }));
    for (const value of [...values, ...values]) await step(() => queue.enqueue(Buffer.from(value)));
    for (const value of values) deepStrictEqual(String(await step(() => queue.dequeue(value.length))), value);
    await step(() => queue.trim());
    await step(() => queue.freeze());
    deepStrictEqual(readFileSync(path, 'utf8'), joined);
    return [];
  },
  async FileArray(step, _, path) {
    await step(() => storeArray(path, new Int32Array(0)));
    const array = await step(() => FileArray.open(path, Int32Array, { writable: true, memory: 8 }));
    for (const value of range(9)) await step(() => array.push(value));
    await step(() => array.set(0, 7));
    await step(() => array.close());
    deepStrictEqual([...(await step(() => loadArray(path, Int32Array)))], [7, ...range(9).slice(1)]);
    return [];
  },
};

const HAS_NO_SPILL_FILE = ['ByteQueue', 'FileArray'];
const HAS_LONG_LIFE = ['SwapVec', 'SwapMap'];
const CASES = Object.keys(LIVES).flatMap((name) =>
  ['ENOSPC', 'EIO', 'short', ...(HAS_NO_SPILL_FILE.includes(name) ? [] : ['flip', 'cut'])].map((fault) => [
    name,
    fault,
  ]),
);

test.each(CASES)('a %s loses nothing to %s at any operation', async (name, fault) => {
  const box = memorySandbox();
  const codes = new Set();
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const step = async (call) => {
    try {
      return await call();
    } catch (error) {
      codes.add(error.code);
      return call();
    }
  };
  const live = async () => {
    for (const collection of await LIVES[name](step, { memory: 0, tmpDir: box.spill }, box.path('saved')))
      collection.close();
    rmSync(box.path('saved'), { force: true });
  };
  const check = ({ error }, label) =>
    expect([error, box.list(), openFilesIn(box.dir)], label).toEqual([undefined, ['spill'], 0]);
  await sweep(fault, live, check, HAS_LONG_LIFE.includes(name) ? wideStride(fault) : 1);
  expect([...codes]).toEqual(CODES[fault] ? [CODES[fault]] : []);
  // A fault after a file has been replaced is a warning.
  for (const warning of warn.mock.calls)
    expect(warning).toEqual([expect.stringMatching(/^Cannot sync the folder/), { code: CODES[fault] }]);
});

test.each(['ENOSPC', 'flip', 'cut'])('a map whose keys spill loses nothing to %s', async (fault) => {
  const box = memorySandbox();
  const codes = new Set();
  const step = (call) => {
    try {
      return call();
    } catch (error) {
      codes.add(error.code);
      return call();
    }
  };
  const entries = range(900).map((id) => [`key ${id}`, String(id).padEnd(100)]);
  const live = () => {
    const map = new SwapMap({ memory: 0, tmpDir: box.spill });
    for (const [key, value] of entries) step(() => map.set(key, value));
    for (const [key] of entries.slice(0, 600))
      deepStrictEqual(
        step(() => map.delete(key)),
        true,
      );
    deepStrictEqual(
      step(() => [...map]),
      entries.slice(600),
    );
    map.close();
  };
  await sweep(
    fault,
    live,
    ({ error }, label) => expect([error, openFilesIn(box.spill)], label).toEqual([undefined, 0]),
    53,
  );
  expect([...codes]).toEqual([CODES[fault]]);
});
