import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import fc from 'fast-check';
import { AsyncByteReader, ByteReader } from 'spillway/core';
import { expect, onTestFinished, test } from 'vitest';
import { coded } from '../support/errors.js';

/** Cuts `bytes` into pieces of the given sizes in turn, all in one buffer. */
async function* cut(bytes, sizes) {
  const buffer = Buffer.alloc(Math.max(...sizes));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const length = bytes.copy(buffer, 0, at, at + sizes[turn % sizes.length]);
    yield* [buffer.subarray(0, length), Buffer.alloc(0)];
    at += length;
  }
}

const anyText = fc.string({
  unit: fc.constantFrom('a', 'bcdefg', 'é', '😀', '\n', '\r', '\r\n'),
  size: 'medium',
});
const anySizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 3 });
const anyMemory = fc.constantFrom(1, 2, 7, 1000);

test('lines are those of split, wherever the stream is cut', async () => {
  const agrees = async (text, sizes, memory) => {
    const reader = new AsyncByteReader(cut(Buffer.from(text), sizes), { memory });
    const expected = text.split(/\r\n|\r|\n/);
    if (expected.at(-1) === '') expected.pop();
    // The calls are not awaited one by one.
    expect(await Promise.all([...expected, ''].map(() => reader.readLine()))).toEqual([
      ...expected,
      undefined,
    ]);
  };
  await fc.assert(fc.asyncProperty(anyText, anySizes, anyMemory, agrees));
});

test('any calls give what a ByteReader gives', async () => {
  const into = (method) => async (reader, size) => {
    const target = Buffer.alloc(size + 1);
    return [await reader[method](target), target];
  };
  const anyCall = fc.constantFrom(
    (reader, size) => reader.read(size),
    (reader, size) => reader.skip(size),
    (reader) => reader.readByte(),
    (reader) => reader.readLine(),
    into('read'),
    into('readLine'),
  );
  const anyEnds = fc.subarray(['\n', '\r', '\r\n'], { minLength: 1 });
  const agrees = async (text, sizes, memory, lineEnds, calls) => {
    const [bytes, options] = [Buffer.from(text), { memory, lineEnds, encoding: 'latin1' }];
    const [reader, model] = [new AsyncByteReader(cut(bytes, sizes), options), new ByteReader(bytes, options)];
    for (const [call, size] of calls)
      expect([await call(reader, size), reader.position]).toEqual([await call(model, size), model.position]);
  };
  const anyCalls = fc.array(fc.tuple(anyCall, fc.nat(20)), { minLength: 10, maxLength: 30 });
  await fc.assert(fc.asyncProperty(anyText, anySizes, anyMemory, anyEnds, anyCalls, agrees));
});

test('a line is given as soon as it has come, so a dialogue over a socket works', async () => {
  const server = createServer(async (socket) => {
    const reader = new AsyncByteReader(socket);
    for (let line = await reader.readLine(); line; line = await reader.readLine()) socket.write(`${line}!\n`);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const socket = connect(server.address().port, '127.0.0.1');
  const reader = new AsyncByteReader(socket);
  for (const word of ['one', 'two']) {
    socket.write(`${word}\r\n`);
    expect(await reader.readLine()).toBe(`${word}!`);
  }
  reader.close();
  expect(socket.destroyed).toBe(true);
});

test('a web stream is read, and a length that it does not have takes no memory', async () => {
  const reader = new AsyncByteReader(new Blob(['abc']).stream());
  expect(String(await reader.read(2 ** 50))).toBe('abc');
});

test('a stream that has failed never looks as if it had ended', async () => {
  const failure = new Error('connection lost');
  const stream = new PassThrough();
  const reader = new AsyncByteReader(stream);
  stream.write('whole\nhalf');
  expect(await reader.readLine()).toBe('whole');
  stream.destroy(failure);
  await expect(reader.readLine()).rejects.toBe(failure);
  await expect(reader.readLine()).rejects.toBe(failure);
  await expect(reader.skip(10)).rejects.toBe(failure);
});

test('close fails the calls that wait, and later ones', async () => {
  const reader = new AsyncByteReader(new ReadableStream());
  const calls = [reader.readLine(), reader.read(1)];
  await new Promise(setImmediate);
  reader.close();
  const failures = await Promise.all([...calls, reader.skip(0)].map((call) => call.catch((error) => error)));
  expect(failures).toEqual(Array(3).fill(coded('CLOSED', /AsyncByteReader/)));
});

test('what is no stream of bytes is refused', async () => {
  expect(() => new AsyncByteReader('a.txt')).toThrow(coded('OPTION', /a stream/));
  await expect(new AsyncByteReader(Readable.from(['text'])).readLine()).rejects.toEqual(
    coded('OPTION', /What the stream gives/),
  );
});
