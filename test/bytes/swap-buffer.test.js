import { deepStrictEqual, strictEqual } from 'node:assert';
import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { SwapBuffer } from 'spillway/core';
import { expect, test } from 'vitest';
import { operations } from '../support/collections.js';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { openFilesIn, sandbox, spillFileBytes } from '../support/sandbox.js';

test('a SwapBuffer does what a Buffer does', () => {
  const box = sandbox();
  const size = fc.oneof(fc.nat(20), fc.nat(100_000), fc.constantFrom(16384, 65536));
  const steps = operations({
    write: [size],
    more: [size],
    read: [size],
    readAt: [size, size],
    mark: [],
    reset: [],
    truncate: [size],
    clear: [],
  });
  const agrees = (memory, list) => {
    const swap = new SwapBuffer({ memory, tmpDir: box.spill });
    let [model, position, mark] = [Buffer.alloc(0), 0, 0];
    for (const [step, [name, count, at]] of list.entries()) {
      if (name === 'write' || name === 'more') {
        const bytes = Buffer.alloc(count, `${step}:${count};`);
        model = Buffer.concat([model, bytes]);
        strictEqual(swap.write(bytes), model.length);
      }
      if (name === 'read') deepStrictEqual(swap.read(count), model.subarray(position, position + count));
      if (name === 'read') position = Math.min(position + count, model.length);
      if (name === 'readAt') deepStrictEqual(swap.read(count, at), model.subarray(at, at + count));
      if (['mark', 'reset', 'clear'].includes(name)) swap[name]();
      if (name === 'mark') mark = position;
      if (name === 'reset') position = mark;
      if (name === 'truncate') swap.truncate(Math.min(count, model.length));
      if (name === 'truncate' || name === 'clear') model = model.subarray(0, count ?? 0);
      [position, mark] = [Math.min(position, model.length), Math.min(mark, model.length)];
      deepStrictEqual(
        [swap.length, swap.position, swap.head],
        [model.length, position, model.subarray(0, memory)],
      );
      expect(spillFileBytes(box.spill)).toBeLessThanOrEqual(Math.max(0, model.length - memory));
    }
    deepStrictEqual(swap.read(model.length + 1, 0), model);
    swap.close();
    strictEqual(openFilesIn(box.spill), 0);
  };
  fc.assert(fc.property(fc.constantFrom(0, 5, 65536), steps, agrees), runs(30));
});

test('the first 64 KiB need no file', () => {
  const box = sandbox();
  const swap = new SwapBuffer({ tmpDir: box.spill });
  swap.write('é'.repeat(32768));
  expect([swap.head.length, openFilesIn(box.spill)]).toEqual([65536, 0]);
  swap.write('x');
  expect([swap.head.length, openFilesIn(box.spill)]).toEqual([65536, 1]);
  swap.close();
  expect(() => swap.length).toThrow(coded('CLOSED', /SwapBuffer/));
});

test('Readables follow a Writable, and end when it has finished', async () => {
  const data = randomBytes(500_000);
  const swap = new SwapBuffer({ memory: 100 });
  async function* slowly() {
    for (let at = 0; at < data.length; at += 70_000) yield sleep(3, data.subarray(at, at + 70_000));
  }
  const writing = pipeline(slowly, swap.writable());
  const [early, part] = [buffer(swap.readable()), buffer(swap.readable(50, 90_000))];
  await writing;
  expect(Buffer.compare(await early, data)).toBe(0);
  expect(Buffer.compare(await part, data.subarray(50, 90_000))).toBe(0);
  expect(Buffer.compare(await buffer(swap.readable()), data)).toBe(0);
  swap.close();
});

test('an upload that breaks off does not look whole', async () => {
  const swap = new SwapBuffer();
  async function* broken() {
    yield 'half';
    await sleep(5);
    throw new Error('hung up');
  }
  const results = await Promise.allSettled([pipeline(broken, swap.writable()), buffer(swap.readable())]);
  expect(results.map(({ reason }) => reason)).toEqual([new Error('hung up'), coded('IO', /not whole/)]);
  await expect(buffer(swap.readable())).rejects.toEqual(coded('IO', /not whole/));

  swap.clear();
  await pipeline(Readable.from(['whole']), swap.writable());
  expect(String(await buffer(swap.readable()))).toBe('whole');
  const cut = buffer(swap.readable());
  swap.close();
  await expect(cut).rejects.toEqual(coded('CLOSED', /closed/));
});
