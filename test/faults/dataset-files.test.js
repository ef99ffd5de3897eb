// Sweeps of faults over datasets whose inputs and outputs are Parquet, globs and folders.

import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Pool } from 'spillway';
import { afterAll, expect, test } from 'vitest';
import { jsonLines } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { IS_FULL_SWEEP } from '../support/effort.js';
import { CODES, sweep } from '../support/faulty-disk.js';
import { duckFile } from '../support/parquet.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { range } from '../support/threads.js';

// One thread does the operations in nearly the same order each time, so that a sweep meets each.
const pool = new Pool({ threads: 1 });
afterAll(() => pool.close({ cancel: true }));

const rows = range(60).map((n) => ({ n, day: `d${n % 2}`, key: String((n * 37) % 61).padStart(100, '0') }));
const sorted = rows.toSorted((a, b) => (a.key < b.key ? -1 : 1));
const byDay = sorted.toSorted((a, b) => a.day.localeCompare(b.day));
const FOLDERS = ['mkdir', 'readdir', 'rename'];

/** Each job has the `input` that it reads, and `write`. DuckDB reads its output with `sql`, and should find `expected`. */
const JOBS = {
  'Parquet to Parquet': {
    input: (box) =>
      duckFile(box.path('in/all.parquet'), `FROM '${box.write('in/all.jsonl', jsonLines(rows))}'`),
    write: (d, out) => d.write(out, { format: 'parquet' }),
    sql: (out) => `FROM read_parquet('${out}')`,
    expected: sorted,
    operations: ['rename'],
  },
  'a glob to partitions': {
    input(box) {
      for (const name of ['a', 'b']) mkdirSync(box.path(`in/${name}`));
      box.write('in/a/1.jsonl', jsonLines(rows.slice(0, 30)));
      box.write('in/b/2.jsonl.gz', gzipSync(jsonLines(rows.slice(30))));
      return box.path('in/*/*.jsonl*');
    },
    write: (d, out) => d.writeParts(out, { format: 'jsonl.gz', partitionBy: 'day', rows: 20 }),
    sql: (out) => `FROM '${out}/*/*.jsonl.gz'`,
    expected: byDay,
    operations: FOLDERS,
  },
  'a folder of Parquet to Parquet partitions': {
    input: (box) =>
      duckFile(
        box.path('in/days'),
        `FROM '${box.write('in/all.jsonl', jsonLines(rows))}'`,
        'PARTITION_BY day',
      ),
    write: (d, out) => d.writeParts(out, { format: 'parquet', partitionBy: 'day' }),
    sql: (out) => `FROM '${out}/*/*.parquet'`,
    expected: byDay,
    operations: FOLDERS,
  },
};

const optionsIn = (box) => ({ memory: '4KiB', tmpDir: box.spill });
const strideOf = (fault) => ({ exit: 97, flip: 11, cut: 11 })[fault] ?? 29;

test.each(Object.keys(CODES).flatMap((fault) => Object.keys(JOBS).map((job) => [fault, job])))(
  '%s at any operation from %s gives an error or the right output',
  async (fault, job) => {
    const box = memorySandbox();
    mkdirSync(box.path('in'));
    const { input, write, sql, expected, operations } = JOBS[job];
    const plan = pool.dataset(await input(box), optionsIn(box)).sort('key');
    const [out, before, struck] = [box.path('out'), box.list(), new Set()];
    const check = async ({ error, operation }, label) => {
      struck.add(operation);
      if (error || (operation && fault === 'exit'))
        expect(error?.code ?? error, label).toBe(CODES[fault] ?? 'none');
      else {
        expect(await query(sql(out)), label).toEqual(expected);
        rmSync(out, { recursive: true });
      }
      expect([box.list(), openFilesIn(box.dir)], label).toEqual([before, 0]);
    };
    const errors = await sweep(fault, () => write(plan, out), check, strideOf(fault));
    expect(errors.length > 0).toBe(fault !== 'short');
    if (IS_FULL_SWEEP && fault === 'EIO') expect([...struck]).toEqual(expect.arrayContaining(operations));
  },
);

test('a fault while a failed run is cleared away does not hide why it failed', async () => {
  const box = memorySandbox();
  const input = box.write('in.jsonl', jsonLines([{ a: 1 }, { a: 2 }]));
  const plan = pool.dataset(input, { tmpDir: box.spill }).map(() => {
    throw new RangeError('unlucky');
  });
  const struck = new Set();
  const check = ({ error, operation }, label) => {
    struck.add(operation);
    if (operation === 'rm' || error.code !== 'SPILLWAY_IO') expect(error.message, label).toMatch(/unlucky/);
    // Only the temporary folder that could not be removed may stay.
    for (const name of readdirSync(box.dir))
      if (operation === 'rm' && /^\.spillway-.*\.tmp$/.test(name))
        rmSync(box.path(name), { recursive: true });
    expect([box.list(), openFilesIn(box.dir)], label).toEqual([['in.jsonl', 'spill'], 0]);
  };
  await sweep('EIO', () => plan.writeParts(box.path('out')), check);
  expect([...struck]).toContain('rm');
});
