import { Pool } from 'spillway';
import { expect } from 'vitest';

/** It serves every test file that its process runs, so none may close it. */
export const pool = new Pool({ threads: 4 });

/** Each takes another path through a plan, and all must give the same result. */
export const WAYS = [
  { threads: 1 },
  { threads: 4, memory: '1KiB' },
  { threads: 2, memory: '256KiB', compression: 'lz4' },
];

/** Calls `work` with a `dataset` function for each way. Returns the one result. */
export async function everyWay(box, work) {
  const results = [];
  for (const way of WAYS)
    results.push(
      await work((source, options) => pool.dataset(source, { tmpDir: box.spill, ...way, ...options })),
    );
  for (const [index, result] of results.entries())
    expect(result, JSON.stringify(WAYS[index])).toEqual(results[0]);
  return results[0];
}

/** Expects every way to fail alike. Returns the error's code, message, file and line. */
export function failEveryWay(box, work) {
  return everyWay(box, (open) =>
    (async () => work(open))().then(
      () => expect.unreachable('it did not fail'),
      ({ code, message, file, line }) => ({ code, message, file, line }),
    ),
  );
}

export const jsonLines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
export const parseLines = (text) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
