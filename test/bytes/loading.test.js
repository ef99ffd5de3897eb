import { deepStrictEqual } from 'node:assert';
import { closeSync, createReadStream, createWriteStream, openSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { createGunzip, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { FileArray, iterateArray, loadArray, loadObject, storeArray, storeObject } from 'spillway/core';
import { expect, onTestFinished, test } from 'vitest';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { collect } from '../support/threads.js';

function descriptorOf(path) {
  const fd = openSync(path, 'r');
  onTestFinished(() => closeSync(fd));
  return fd;
}

test('an object goes through a stream as structuredClone gives it', async () => {
  const agrees = async (value, compression) => {
    const stream = new PassThrough();
    const [[loaded]] = await Promise.all([loadObject(stream), storeObject(stream, [value], { compression })]);
    deepStrictEqual(loaded, structuredClone(value));
  };
  const anything = fc.anything({ withBigInt: true, withMap: true, withSet: true, withTypedArray: true });
  await fc.assert(fc.asyncProperty(anything, fc.constantFrom('none', 'lz4', 'gzip'), agrees), {
    numRuns: 20,
  });
});

test('an object has the same bytes in a stream as in a file', async () => {
  const box = sandbox();
  const value = { text: 'long '.repeat(200_000) };
  storeObject(box.path('file'), value);
  await storeObject(createWriteStream(box.path('stream')), value);
  expect(box.read('stream', null).equals(box.read('file', null))).toBe(true);
  expect(await loadObject(createReadStream(box.path('file')))).toEqual(value);
});

test('a stream that is not one whole object is refused', async () => {
  const box = sandbox();
  storeObject(box.path('file'), 'a value');
  const bytes = box.read('file', null);
  const endless = (function* () {
    for (;;) yield Buffer.from('no');
  })();
  for (const [pieces, cause] of [
    [[], /cut short/],
    [[bytes.subarray(0, -1)], /cut short/],
    [[bytes, bytes], /too many/],
    [[Buffer.from(bytes).fill(0, 46, 47)], /checksum/],
    [endless, /not saved by Spillway/],
  ])
    await expect(loadObject(Readable.from(pieces))).rejects.toEqual(coded('CORRUPT', cause));
});

test('with partial, loadArray fills what it can of an array and gives the count', async () => {
  const path = sandbox().path('numbers');
  const values = [1, 2, 3, 4, 5];
  storeArray(path, Int32Array.from(values));
  const agrees = async (open, room, start, length) => {
    const target = new Int32Array(room).fill(-1);
    const options = { partial: true, start, length: length > room ? undefined : length };
    const expected = values.slice(start, start + Math.min(room, length));
    expect(await loadArray(open(path), target, options)).toBe(expected.length);
    expect([...target]).toEqual([...expected, ...Array(room - expected.length).fill(-1)]);
  };
  const anyOpen = fc.constantFrom(String, descriptorOf, (path) =>
    createReadStream(path, { highWaterMark: 7 }),
  );
  await fc.assert(fc.asyncProperty(anyOpen, fc.nat(8), fc.nat(5), fc.nat(12), agrees), { numRuns: 60 });

  const flags = Array(22).fill(true);
  expect([loadArray(path, flags, { partial: true }), ...flags.slice(18)]).toEqual([
    20,
    false,
    false,
    true,
    true,
  ]);
  expect(() => loadArray(path, new Int32Array(9))).toThrow(coded('INPUT', /has 5 elements.*partial: true/));
  expect(() => loadArray(path, new Int32Array(9), { partial: true, start: 6 })).toThrow(
    coded('INPUT', /has 5/),
  );
  expect(() => loadArray(path, new Float64Array(9), { partial: true })).toThrow(
    coded('INPUT', /whole number/),
  );
  expect(() => loadArray(path, Int32Array, { partial: true })).toThrow(coded('OPTION', /an array to fill/));
});

test.each([
  ['in.gz', gzipSync(Uint8Array.of(1, 2, 3))],
  ['in.ZST', Buffer.from('28b52ffd2003190000010203', 'hex')],
])('%s is never read as raw numbers', async (name, bytes) => {
  const path = sandbox().write(name, bytes);
  const refusal = coded('INPUT', `${name} is compressed.*createGunzip`);
  expect(() => loadArray(path, Uint8Array, { start: 4 })).toThrow(refusal);
  expect(() => [...iterateArray(path, Float64Array)]).toThrow(refusal);
  expect(() => FileArray.open(path, Uint8Array)).toThrow(refusal);
  await expect(loadArray(createReadStream(path), Uint8Array)).rejects.toEqual(refusal);
});

test('numbers that only start like gzip, or are only named so, are read, and so is a stream that unpacks', async () => {
  const box = sandbox();
  const [likeGzip, plain] = [Uint8Array.of(0x1f, 0x8b, 8), Uint8Array.of(1, 2, 3)];
  expect(loadArray(box.write('raw', likeGzip), Uint8Array)).toEqual(likeGzip);
  expect(loadArray(box.write('raw.gz', plain), Uint8Array)).toEqual(plain);
  const stream = createReadStream(box.write('in.gz', gzipSync(plain))).pipe(createGunzip());
  expect(await loadArray(stream, Uint8Array)).toEqual(plain);
});

test('each loop over iterateArray reads the file, and the first goes on after next', () => {
  const path = sandbox().write('numbers', Uint8Array.of(1, 2, 3));
  const values = iterateArray(path, Uint8Array);
  expect([values.next().value, [...values], [...values]]).toEqual([1, [2, 3], [1, 2, 3]]);

  const pairs = [];
  const short = iterateArray(path, Uint8Array, { length: 2 });
  for (const a of short) for (const b of short) pairs.push(`${a}${b}`);
  expect(pairs).toEqual(['11', '12', '21', '22']);

  const drained = iterateArray(path, Uint8Array);
  while (!drained.next().done);
  expect([...drained]).toEqual([1, 2, 3]);
});

test('a second loop over what can be read only once is an error', async () => {
  const path = sandbox().write('numbers', Uint8Array.of(1, 2));
  for (const [source, expected] of [
    [descriptorOf(path), [1, 2]],
    [createReadStream(path), [1, 2]],
    ['/dev/null', []],
  ]) {
    const values = iterateArray(source, Uint8Array);
    expect(await collect(values)).toEqual(expected);
    await expect(collect(values)).rejects.toEqual(coded('CLOSED', /only once/));
  }
});
