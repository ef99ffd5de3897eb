import { readFileSync, writeFileSync } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { expect } from 'vitest';
import { ANY_WORK, checkSortFileOptions, Operation, sortFile, ThreadPool } from '#workers';

const threadPool = new ThreadPool(5, ANY_WORK);

/** `sortFile`, with the extras that the public function does not take. */
export function sortWithExtras(input, output, options, extras = {}, on = threadPool) {
  const operation = new Operation(on, [options.signal]);
  return operation.complete(() =>
    sortFile(operation, input, output, checkSortFileOptions(options, on.size, extras)),
  );
}

export function collector() {
  const pieces = [];
  const stream = new Writable({ write: (piece, _, done) => done(null, pieces.push(piece)) });
  return Object.assign(stream, { bytes: () => Buffer.concat(pieces) });
}

export function inPieces(bytes, size) {
  const starts = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => index * size);
  return Readable.from(starts.map((start) => bytes.subarray(start, start + size)));
}

/** Each way takes another path through the sort, and all must give the same bytes. */
export const WAYS = [
  { name: 'in memory', options: {} },
  { name: 'spilled, 1 thread', options: { memory: '1KiB', threads: 1 }, runLength: 2 },
  {
    name: 'spilled, 2 threads, streams',
    options: { memory: '1KiB', threads: 2 },
    runLength: 3,
    streams: true,
  },
  {
    name: 'spilled, 5 threads, lz4',
    options: { memory: '1KiB', threads: 5, compression: 'lz4' },
    runLength: 7,
  },
];

export async function sortOneWay(box, name, content, options, way, extras = {}) {
  const bytes = Buffer.from(content);
  writeFileSync(box.path(name), bytes);
  const input = way.streams
    ? Object.assign(inPieces(bytes, 1 + (bytes.length >> 3)), { path: box.path(name) })
    : box.path(name);
  const output = way.streams ? collector() : box.path('sorted');
  // Long input spills by its size alone, and would take long in runs of two.
  const runLength = bytes.length < 4096 ? way.runLength : undefined;
  const stats = await sortWithExtras(
    input,
    output,
    { tmpDir: box.spill, ...options, ...way.options },
    { ...extras, runLength },
  );
  return { stats, bytes: way.streams ? output.bytes() : readFileSync(output) };
}

/** Sorts `content`, as a file called `name`, in every way. Returns the one result. */
export async function sortEveryWay(box, name, content, options = {}, extras = {}) {
  const [first, ...others] = WAYS;
  const { stats, bytes } = await sortOneWay(box, name, content, options, first, extras);
  for (const way of others) {
    const other = await sortOneWay(box, name, content, options, way, extras);
    expect(other.bytes.toString('latin1'), way.name).toBe(bytes.toString('latin1'));
    expect(other.stats, way.name).toMatchObject({
      records: stats.records,
      bytes: bytes.length,
      warnings: stats.warnings,
    });
  }
  return { stats, bytes, text: bytes.toString() };
}

/** Expects every way to fail alike. Returns the error. */
export async function failEveryWay(box, name, content, options = {}) {
  const errors = [];
  for (const way of WAYS) {
    errors.push(
      await sortOneWay(box, name, content, options, way).then(
        () => expect.unreachable(`${way.name} did not fail`),
        (error) => error,
      ),
    );
  }
  expect(errors.map(({ message }) => message)).toEqual(errors.map(() => errors[0].message));
  return errors[0];
}
