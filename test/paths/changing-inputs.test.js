import {
  appendFileSync,
  copyFileSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { nodeFileSystem } from '#core';
import { sharedSite } from '../support/cluster.js';
import { runScript } from '../support/command.js';
import { pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { patchFileSystem } from '../support/file-system.js';
import { duckFile } from '../support/parquet.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const ROWS = 20_000;
const csv = (mark, rows = ROWS) =>
  `k,v\n${range(rows)
    .map((row) => `${100_000 + row},${mark}\n`)
    .join('')}`;
const CHANGED = coded('IO', /in\.\S+ (changed|was replaced|became shorter) while it was read/);
const siteFor = sharedSite([1]);

const CHANGES = {
  'rewritten longer': (path) => writeFileSync(path, csv('new', ROWS * 2)),
  'rewritten in one cell': (path) => writeFileSync(path, csv('old').replace('101000,old', '101000,new')),
  truncated: (path) => truncateSync(path, 4 + 11 * (ROWS - 1)),
  replaced(path) {
    writeFileSync(`${path}.new`, csv('new'));
    renameSync(`${path}.new`, path);
  },
};

function aged(path) {
  utimesSync(path, 1e9, 1e9);
  return path;
}

/** Calls `change` just before this thread opens `path` for the n-th time. The first time is the first look. */
function beforeOpening(path, n, change) {
  let left = n;
  patchFileSystem({
    open(name, ...rest) {
      if (name === path && --left === 0) change(path);
      return nodeFileSystem.open(name, ...rest);
    },
  });
}

/** Calls `change` once the first rows have been read. */
function midway(path, change) {
  let isDue = true;
  const onProgress = ({ phase, bytes }) => {
    if (!isDue || phase !== 'read' || bytes === 0) return;
    isDue = false;
    change(path);
  };
  return { onProgress, memory: '64KiB', threads: 1 };
}

const READERS = {
  sortFile: async (path, box, options) =>
    (await pool.sortFile(path, box.path('out.csv'), { by: 'k', ...options })).records,
  'a dataset': async (path, box, options) =>
    (
      await pool
        .dataset(path, options)
        .map((row) => row)
        .write(box.path('out.csv'))
    ).records,
};

describe.each(Object.entries(READERS))('%s', (_, read) => {
  test.each(Object.entries(CHANGES))('fails on a file that is %s, and writes nothing', async (_, change) => {
    const box = sandbox();
    const path = aged(box.write('in.csv', csv('old')));
    await expect(read(path, box, midway(path, change))).rejects.toEqual(CHANGED);
    beforeOpening(aged(box.write('in.csv', csv('old'))), 2, change);
    await expect(read(path, box, {})).rejects.toEqual(CHANGED);
    expect(box.list()).toEqual(['in.csv', 'spill']);
  });

  test.each([
    ['grows', (path) => appendFileSync(path, '1,new\n')],
    ['is deleted', (path) => rmSync(path)],
  ])('gives the rows of the first look of a file that %s', async (_, change) => {
    const box = sandbox();
    const path = aged(box.write('in.csv', csv('old')));
    expect(await read(path, box, midway(path, change))).toBe(ROWS);
    expect(box.read('out.csv') === csv('old')).toBe(true);
  });

  test('fails on a compressed file that is rewritten', async () => {
    const box = sandbox();
    const path = box.write('in.csv.gz', gzipSync(csv('old')));
    beforeOpening(path, 2, () => writeFileSync(path, gzipSync(csv('new', ROWS * 2))));
    await expect(read(path, box, {})).rejects.toEqual(CHANGED);
  });
});

test('a loop gets no row of the new content', async () => {
  const path = sandbox().write('in.csv', csv('old'));
  const seen = new Set();
  const loop = async () => {
    for await (const { v } of pool.dataset(path, midway(path, CHANGES['rewritten longer']))) seen.add(v);
  };
  await expect(loop()).rejects.toEqual(CHANGED);
  expect(seen.has('new')).toBe(false);
});

test.each([2, 3])('a Parquet file that is rewritten before opening %i is an error', async (n) => {
  const box = sandbox();
  const path = aged(await duckFile(box.path('in.parquet'), 'SELECT 1 AS n'));
  const other = await duckFile(box.path('other.parquet'), 'SELECT 2 AS n');
  beforeOpening(path, n, () => copyFileSync(other, path));
  await expect(pool.dataset(path).toArray()).rejects.toEqual(CHANGED);
});

test.each(['-c', '-m'])('sort %s fails on a file that is rewritten', (flag) => {
  const path = sandbox().write('in.txt', 'a\nb\n');
  const { status, stdout, stderr } = runScript(`
    import fs from 'node:fs';
    const [path, open] = [${JSON.stringify(path)}, fs.openSync];
    let left = 2;
    fs.openSync = (name, ...rest) => (name === path && --left === 0 && fs.writeFileSync(path, 'c\\nd\\na\\n'), open(name, ...rest));
    process.argv = ['node', 'spillway', 'sort', '${flag}', path];
    await import('./bin/spillway.js');`);
  expect([status, stdout, stderr]).toEqual([
    2,
    '',
    expect.stringMatching(/in.txt changed while it was read/),
  ]);
});

test('the workers of a cluster notice a rewrite, and accept an append', async (context) => {
  const site = await siteFor(context);
  const cluster = site.cluster();
  const path = `${site.sharedDir}/in.csv`;
  const sort = (change) => {
    writeFileSync(path, csv('old'));
    return cluster.sortFile(aged(path), `${path}.out`, {
      by: 'k',
      ...midway(path, change),
      threads: undefined,
    });
  };
  for (const change of Object.values(CHANGES)) await expect(sort(change)).rejects.toEqual(CHANGED);
  await sort(() => appendFileSync(path, '1,new\n'));
  expect(readFileSync(`${path}.out`, 'utf8') === csv('old')).toBe(true);
});

test('a file that is rewritten between the two sides of a join with itself is an error', async () => {
  const path = aged(sandbox().write('in.csv', csv('old', 3)));
  beforeOpening(path, 3, () => writeFileSync(path, csv('new', 3)));
  const rows = pool.dataset(path);
  await expect(rows.join(rows, { on: 'k' }).toArray()).rejects.toEqual(CHANGED);
});
