import { afterAll, expect, test } from 'vitest';
import { piscinaPool } from '../support/executor.js';
import { CODES, sweep } from '../support/faulty-disk.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const pool = piscinaPool(2);
afterAll(() => pool.close({ cancel: true }));

const lines = range(1000).map((index) => `${String((index * 7919) % 1511).padEnd(20, '.')}\n`);
const sorted = lines.toSorted().join('');

test.each([
  ['ENOSPC', 1, 'open'],
  ['EIO', 23, undefined],
  ['exit', 97, undefined],
])('%s in a file sort on a Piscina gives an error or the right output', async (fault, stride, only) => {
  const box = memorySandbox();
  const input = box.write('in', lines.join(''));
  const sort = () => pool.sortFile(input, box.write('out', 'old'), { memory: '16KiB', tmpDir: box.spill });
  const check = ({ error }, label) => {
    if (error) expect(error.code, label).toBe(CODES[fault]);
    expect(box.read('out') === (error ? 'old' : sorted), label).toBe(true);
    expect([box.list(), openFilesIn(box.dir)], label).toEqual([['in', 'out', 'spill'], 0]);
  };
  expect((await sweep(fault, sort, check, stride, only)).length).toBeGreaterThan(0);
});
