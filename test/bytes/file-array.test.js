import { deepStrictEqual, strictEqual } from 'node:assert';
import { readFileSync, rmSync } from 'node:fs';
import fc from 'fast-check';
import { FileArray, loadArray, sortFile, storeArray, task } from 'spillway';
import { expect, test } from 'vitest';
import { operations } from '../support/collections.js';
import { runScript } from '../support/command.js';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { endian, referenceBytes } from '../support/numbers.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { range, testPool } from '../support/threads.js';

test('a FileArray does what an Array does', () => {
  const box = sandbox();
  const path = box.path('array');
  const [index, value] = [fc.nat(), fc.nat(9)];
  const steps = operations(
    {
      push: [value],
      pop: [],
      set: [index, value],
      resize: [fc.nat(30)],
      write: [index, fc.array(value)],
      read: [index, index],
      view: [index, value],
      flush: [],
    },
    60,
  );
  const agrees = (type, options, list) => {
    const element = (number) => (type === BigInt64Array ? BigInt(number) : number);
    const array = FileArray.create(path, type, options);
    let model = [];
    for (const [name, first, second] of list) {
      const at = first % (model.length + 1);
      if (name === 'push') strictEqual(array.push(element(first)), model.push(element(first)));
      if (name === 'pop') strictEqual(array.pop(), model.pop());
      if (name === 'resize') array.resize(first);
      if (name === 'resize') model = range(first).map((place) => model[place] ?? element(0));
      if (name === 'write') array.write(type.from(second, element), at);
      if (name === 'write') model.splice(at, second.length, ...second.map(element));
      if (name === 'read') {
        const length = second % (model.length - at + 1);
        deepStrictEqual([...array.read(length, at)], model.slice(at, at + length));
      }
      if (name === 'view')
        strictEqual(array.subarray(at).indexOf(element(second)), model.slice(at).indexOf(element(second)));
      if (name === 'set' && at < model.length) {
        array.subarray(at, at + 1).set(0, element(second));
        model[at] = element(second);
      }
      if (name === 'flush') array.flush();
      if (name === 'flush')
        deepStrictEqual(readFileSync(path), referenceBytes(type.from(model), options.endian));
      strictEqual(array.length, model.length);
    }
    deepStrictEqual([...array], model);
    array.close();
    deepStrictEqual(
      [readFileSync(path), openFilesIn(box.dir)],
      [referenceBytes(type.from(model), options.endian), 0],
    );
    rmSync(path);
  };
  const options = fc.record({ endian, memory: fc.constantFrom(0, 24, '32MiB') });
  fc.assert(
    fc.property(fc.constantFrom(Uint8Array, Int16Array, Float64Array, BigInt64Array), options, steps, agrees),
    runs(100),
  );
});

test('pages are written back in whatever order they leave the cache', () => {
  const path = sandbox().path('array');
  const array = FileArray.create(path, Float64Array, { memory: '48KiB' });
  const model = [];
  for (let step = 0; step < 30_000; step++) {
    array.push(step);
    model.push(step);
    if (step % 9000 === 8999) for (let left = 3000; left > 0; left--) strictEqual(array.pop(), model.pop());
    if (step % 50 > 0) continue;
    model[(step * 7919) % model.length] = -step;
    array.set((step * 7919) % model.length, -step);
  }
  array.close();
  deepStrictEqual(loadArray(path, Float64Array), Float64Array.from(model));
});

test('indices past 2^32 work', () => {
  const path = sandbox().path('sparse');
  const array = FileArray.create(path, Int16Array, { endian: 'big' });
  array.resize(2 ** 32 + 1);
  array.set(2 ** 32, -2);
  expect(array.push(7)).toBe(2 ** 32 + 2);
  array.close();
  const again = FileArray.open(path, Int16Array, { endian: 'big' });
  expect([again.get(0), again.get(2 ** 32), again.indexOf(7, 2 ** 32 - 9)]).toEqual([0, -2, 2 ** 32 + 1]);
  again.close();
});

test('other threads read their parts by themselves, and sortFile sorts the file', async () => {
  const path = sandbox().path('array');
  const array = FileArray.create(path, Float64Array, { endian: 'big' });
  for (const value of range(1000)) array.push(1000 - value);
  const [pool, sum] = [testPool(2), task(new URL('../tasks/file-arrays.js', import.meta.url), 'sum')];
  const parts = [array.subarray(0, 2), array.subarray(2)];
  expect(await Promise.all(parts.map((part) => pool.run(sum, part.share())))).toEqual([1999, 500_500 - 1999]);
  await expect(pool.run(sum, array)).rejects.toEqual(coded('INPUT', /share\(\)/));
  array.close();
  await sortFile(path, path, { format: 'f64', endian: 'big' });
  expect([...loadArray(path, Float64Array, { endian: 'big' })]).toEqual(
    range(1000).map((value) => value + 1),
  );
});

test('changes reach the file even if close is forgotten', () => {
  const path = sandbox().path('array');
  runScript(`import { FileArray } from 'spillway/core'; FileArray.create('${path}', Int32Array).push(5);`);
  expect(loadArray(path, Int32Array)).toEqual(Int32Array.of(5));
});

test('misuse is refused by name', () => {
  const box = sandbox();
  const path = box.path('array');
  storeArray(path, Int32Array.of(1, 2, 3));
  expect(() => FileArray.open(path, Float64Array)).toThrow(
    coded('INPUT', /12 bytes, which is not a whole number/),
  );
  expect(() => FileArray.create(path, Int32Array)).toThrow(coded('IO', /already exists/));
  const [array, writable] = [
    FileArray.open(path, Int32Array),
    FileArray.open(path, Int32Array, { writable: true }),
  ];
  for (const index of [3, -1, 0.5, '1'])
    expect(() => array.get(index)).toThrow(coded('OPTION', /index must be a whole number from 0 to 2/));
  expect(() => array.read(3, 1)).toThrow(coded('OPTION', /end of the range/));
  expect(() => array.set(0, 1)).toThrow(coded('OPTION', /writable: true/));
  expect(() => writable.set(0, 2 ** 31)).toThrow(coded('OPTION', /can hold/));
  expect(() => writable.subarray(1).push(1)).toThrow(coded('OPTION', /subarray/));
  const view = array.subarray(1);
  for (const each of [array, array, writable]) each.close();
  expect(() => view.get(0)).toThrow(coded('CLOSED', /FileArray/));
  expect(openFilesIn(box.dir)).toBe(0);
});
