import { deepStrictEqual, strictEqual } from 'node:assert';
import { chmodSync, copyFileSync, existsSync, readFileSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { ByteQueue } from 'spillway/core';
import { expect, test } from 'vitest';
import { operations } from '../support/collections.js';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { sharedFile } from '../support/shared-data.js';

const bytesIn = (box) =>
  box.list().reduce((total, name) => total + (name === 'spill' ? 0 : statSync(box.path(name)).size), 0);

test('a ByteQueue does what an Array of bytes does', () => {
  const box = memorySandbox();
  const path = box.path('queue');
  const steps = operations(
    {
      byte: [fc.nat(255)],
      bytes: [fc.uint8Array({ maxLength: 90, size: 'max' })],
      more: [fc.uint8Array({ maxLength: 9 })],
      takeOne: [],
      take: [fc.nat(50)],
      rare: [fc.constantFrom('trim', 'suspend', 'enlarge', 'freeze', 'clear')],
    },
    80,
  );
  const agrees = (memory, list) => {
    const model = [];
    let queue = ByteQueue.create(path, { memory });
    for (const [name, argument] of list) {
      if (name === 'byte' || name === 'bytes' || name === 'more') {
        queue.enqueue(argument);
        model.push(...(name === 'byte' ? [argument] : argument));
      }
      if (name === 'takeOne' && model.length > 0) strictEqual(queue.dequeue(), model.shift());
      if (name === 'take' && argument > model.length)
        expect(() => queue.dequeue(argument)).toThrow(coded('INPUT', /holds \d+ bytes/));
      else if (name === 'take') deepStrictEqual([...queue.dequeue(argument)], model.splice(0, argument));
      if (['trim', 'suspend', 'clear'].includes(argument)) queue[argument]();
      if (argument === 'trim') expect(bytesIn(box)).toBeLessThanOrEqual(model.length);
      if (argument === 'suspend') strictEqual(openFilesIn(box.dir), 0);
      if (argument === 'enlarge') queue.enlargeBuffer(memory + 7);
      if (argument === 'clear') model.length = 0;
      if (argument === 'freeze') {
        queue.freeze();
        deepStrictEqual([...readFileSync(path)], model);
        queue = ByteQueue.open(path, { memory });
      }
      strictEqual(queue.length, model.length);
    }
    deepStrictEqual([...queue.dequeue(new Uint8Array(model.length))], model);
    queue.close();
    deepStrictEqual([box.list(), openFilesIn(box.dir)], [['spill'], 0]);
  };
  fc.assert(fc.property(fc.constantFrom(2, 3, 8, 33, 4096), steps, agrees), runs(75));
});

test('integers up to 2^53 - 1 come back, wherever the buffer cuts them', () => {
  const path = memorySandbox().path('queue');
  const integer = fc.oneof(fc.nat(300), fc.maxSafeNat(), fc.constant(Number.MAX_SAFE_INTEGER));
  const agrees = (memory, values) => {
    const queue = ByteQueue.create(path, { memory });
    for (const value of values) queue.enqueueInt(value);
    deepStrictEqual(
      values.map(() => queue.dequeueInt()),
      values,
    );
    queue.close();
  };
  fc.assert(fc.property(fc.integer({ min: 2, max: 40 }), fc.array(integer, { size: 'medium' }), agrees));
});

test('it reads and writes the frozen queue of dsiutils', (context) => {
  const java = sharedFile('java/frozen-queue.bin', context);
  const values = [0, 1, 127, 128, 300, 16383, 16384, 2097152, 268435456, 2 ** 31 - 1];
  const box = memorySandbox();
  copyFileSync(java, box.path('theirs'));
  chmodSync(box.path('theirs'), 0o600);
  const [theirs, ours] = [
    ByteQueue.open(box.path('theirs')),
    ByteQueue.create(box.path('ours'), { memory: 4 }),
  ];
  expect(values.map(() => theirs.dequeueInt())).toEqual(values);
  expect(theirs.length).toBe(0);
  theirs.close();
  for (const value of values) ours.enqueueInt(value);
  ours.freeze();
  ours.close();
  expect(box.read('ours', null)).toEqual(readFileSync(java));
});

test('the files stay proportional to the content of a long-lived queue', () => {
  const box = memorySandbox();
  const queue = ByteQueue.create(box.path('queue'), { memory: '4KiB' });
  const piece = (index) => Buffer.alloc(1000, `${index},`);
  let largest = 0;
  for (let index = 0; index < 5000; index++) {
    queue.enqueue(piece(index));
    if (index >= 500) strictEqual(queue.dequeue(1000).equals(piece(index - 500)), true);
    largest = Math.max(largest, bytesIn(box));
  }
  expect(largest).toBeLessThan(2.1 * 500_000);
  queue.dequeue(490_000);
  queue.dequeue();
  expect(bytesIn(box)).toBeLessThanOrEqual(10_000);
  queue.close();
});

test('misuse is refused by name, and consumes nothing', () => {
  const box = memorySandbox();
  expect(() => ByteQueue.create(box.write('taken', 'data'))).toThrow(coded('INPUT', /taken is not empty/));
  expect(box.read('taken')).toBe('data');
  expect(() => ByteQueue.open(box.path('absent'))).toThrow(coded('IO', /absent: no such file/));

  const queue = ByteQueue.create(box.path('queue'));
  for (const byte of [256, -1, 0.5, 'a'])
    expect(() => queue.enqueue(byte)).toThrow(coded('OPTION', /must be/));
  for (const value of [-1, 2 ** 53])
    expect(() => queue.enqueueInt(value)).toThrow(coded('OPTION', /whole number/));
  queue.enqueue(Uint8Array.of(0x81, 0x80));
  expect(() => queue.dequeueInt()).toThrow(coded('INPUT', /vByte/));
  queue.enqueue(0);
  expect(queue.dequeueInt()).toBe(16384);
  queue.close();
  queue.close();
  expect(existsSync(box.path('queue'))).toBe(false);
  expect(() => queue.enqueue(1)).toThrow(coded('CLOSED', /ByteQueue/));
});
