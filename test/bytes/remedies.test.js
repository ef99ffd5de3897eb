import { Readable } from 'node:stream';
import { AsyncByteReader, ByteReader, loadArray, loadObject } from 'spillway/core';
import { expect, test } from 'vitest';

test.each([
  ['AsyncByteReader', (stream) => new AsyncByteReader(stream).readLine()],
  ['loadArray', (stream) => loadArray(stream, Uint8Array)],
  ['loadObject', loadObject],
])('%s says what to do about a stream of text', async (_, read) => {
  await expect(read(Readable.from(['text\n']))).rejects.toThrow('Open the stream without an encoding');
});

test('each reader names the other for a source that it cannot take', () => {
  expect(() => new ByteReader(Readable.from([]))).toThrow('AsyncByteReader takes a stream');
  expect(() => new AsyncByteReader('a.txt')).toThrow('ByteReader takes a path');
});

test('a start past the end is named as the cause, with partial too', async () => {
  const loading = loadArray(Readable.from([Buffer.alloc(5)]), new Uint8Array(9), { start: 7, partial: true });
  await expect(loading).rejects.toThrow('has 5 elements, so start 7 is past its end');
});
