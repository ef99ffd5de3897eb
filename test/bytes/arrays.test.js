import { deepStrictEqual } from 'node:assert';
import {
  closeSync,
  createReadStream,
  createWriteStream,
  openSync,
  readFileSync,
  statSync,
  truncateSync,
  writeSync,
} from 'node:fs';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { iterateArray, loadArray, loadObject, storeArray, storeObject } from 'spillway/core';
import { expect, test } from 'vitest';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { endian, referenceBytes, typedArray } from '../support/numbers.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { sharedFile } from '../support/shared-data.js';
import { collect } from '../support/threads.js';

test.for([
  ['booleans.bin', Boolean, [true, false, false, true]],
  ['bytes.bin', Int8Array, [0, 1, -1, 127, -128]],
  ['chars.be.bin', Uint16Array, [0x41, 0xe9, 0x6771, 0xffff]],
  ['shorts.be.bin', Int16Array, [0, 1, -2, 32767, -32768]],
  ['ints.be.bin', Int32Array, [0, 1, -2, 2 ** 31 - 1, -(2 ** 31)]],
  ['ints.le.bin', Int32Array, [0, 1, -2, 2 ** 31 - 1, -(2 ** 31)]],
  ['longs.be.bin', BigInt64Array, [0n, 1n, -2n, 9007199254740993n, 2n ** 63n - 1n, -(2n ** 63n)]],
  ['floats.be.bin', Float32Array, [0, -0, 1.5, Number.NaN, -Infinity]],
  ['doubles.be.bin', Float64Array, [0, -0, 0.1, 5e-324, Number.NaN, Infinity]],
  ['doubles.le.bin', Float64Array, [0, -0, 0.1, 5e-324, Number.NaN, Infinity]],
])("fastutil's %s is read and written", ([name, type, values], context) => {
  const [java, path] = [sharedFile(`java/${name}`, context), memorySandbox().path(name)];
  const options = { endian: name.includes('.le.') ? 'little' : 'big' };
  expect([...loadArray(java, type, options)]).toEqual(values);
  expect([...iterateArray(java, type, options)]).toEqual(values);
  for (const source of [values, type === Boolean ? values : type.from(values)]) {
    storeArray(path, source, { ...options, type });
    expect(readFileSync(path)).toEqual(readFileSync(java));
  }
});

test('each type is stored as a DataView writes it, and any part is loaded, by every route', async () => {
  const box = memorySandbox();
  const path = box.path('array');
  const agrees = async (array, order, ends) => {
    const [type, bytes] = [array.constructor, referenceBytes(array, order)];
    const stores = [
      () => storeArray(path, array, { endian: order }),
      () => storeArray(path, array.values(), { endian: order, type }),
      () => storeArray(path, Readable.from([...array]), { endian: order, type }),
      () => storeArray(createWriteStream(path), array, { endian: order }),
    ];
    for (const store of stores) {
      await store();
      deepStrictEqual(readFileSync(path), bytes);
    }
    const [start, end] = ends.map((each) => each % (array.length + 1)).sort((a, b) => a - b);
    const [part, options] = [array.slice(start, end), { endian: order, start, length: end - start }];
    const stream = () => Readable.from([...bytes].map((byte) => Uint8Array.of(byte)));
    const fd = openSync(path, 'r');
    for (const source of [path, fd, stream()]) deepStrictEqual(await loadArray(source, type, options), part);
    deepStrictEqual(loadArray(fd, type, { endian: order }), array.slice(end));
    closeSync(fd);
    for (const source of [path, stream()])
      deepStrictEqual(await collect(iterateArray(source, type, options)), [...part]);
    const target = new type(array.length + 2);
    loadArray(path, target.subarray(1), options);
    deepStrictEqual(target.slice(1, 1 + part.length), part);
  };
  await fc.assert(fc.asyncProperty(typedArray, endian, fc.tuple(fc.nat(), fc.nat()), agrees));
});

test('long arrays cross the pieces, and a loop that is left closes its file', async () => {
  const box = memorySandbox();
  const [path, array] = [box.path('long'), Int32Array.from({ length: 200_001 }, (_, index) => index * 7919)];
  const fd = openSync(path, 'w');
  storeArray(fd, array.subarray(0, 70_000), { endian: 'big' });
  storeArray(fd, array.subarray(70_000).values(), { endian: 'big', type: Int32Array });
  closeSync(fd);
  deepStrictEqual(readFileSync(path), referenceBytes(array, 'big'));
  deepStrictEqual(Int32Array.from(iterateArray(path, Int32Array, { endian: 'big' })), array);
  const [first] = iterateArray(path, Int32Array);
  expect([first, openFilesIn(box.dir)]).toEqual([0, 0]);
  deepStrictEqual(await loadArray(createReadStream(path), Int32Array, { endian: 'big' }), array);
});

test('a file past 4 GiB is read in pieces', () => {
  const path = memorySandbox().path('sparse');
  const fd = openSync(path, 'w');
  writeSync(fd, Uint8Array.of(1, 2, 3), 0, 3, 2 ** 32 + 8);
  closeSync(fd);
  expect(loadArray(path, Uint8Array, { start: 2 ** 32 + 7 })).toEqual(Uint8Array.of(0, 1, 2, 3));
  expect([...iterateArray(path, Uint8Array, { start: 2 ** 32 + 9 })]).toEqual([2, 3]);
  truncateSync(path, 2 ** 42);
  expect(() => loadArray(path, Uint8Array)).toThrow(coded('LIMIT', /too many for one Uint8Array/));
});

test('a wrong length or value is refused, and the old file stays', async () => {
  const box = memorySandbox();
  const path = box.write('odd', '123456789');
  const odd = coded('INPUT', /has 9 bytes, which is not a whole number of Int32Array/);
  expect(() => loadArray(path, Int32Array)).toThrow(odd);
  expect(() => iterateArray(path, Int32Array).next()).toThrow(odd);
  await expect(loadArray(createReadStream(path), Int32Array)).rejects.toEqual(odd);
  expect(() => loadArray(path, new Uint8Array(10))).toThrow(
    coded('INPUT', /has 9 elements, and 10 are needed/),
  );
  expect(() => loadArray(path, Array)).toThrow(coded('OPTION', /typed array/));
  expect(() => storeArray(path, [1, 2])).toThrow(coded('OPTION', /type must be given/));
  for (const value of [128, 0.5, 1n, '1'])
    expect(() => storeArray(path, [0, value], { type: Int8Array })).toThrow(
      coded('OPTION', /index 1 must be a number that/),
    );
  expect([statSync(path).size, box.list()]).toEqual([9, ['odd', 'spill']]);
});

test('an object comes back as structuredClone gives it', () => {
  const path = memorySandbox().path('object');
  const agrees = (value, compression) => {
    storeObject(path, value, { compression });
    deepStrictEqual(loadObject(path), structuredClone(value));
  };
  const anything = fc.anything({ withBigInt: true, withMap: true, withSet: true, withTypedArray: true });
  fc.assert(fc.property(anything, fc.constantFrom('none', 'lz4', 'gzip'), agrees), runs(20));
});
