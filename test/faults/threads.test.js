import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Pool } from 'spillway';
import { afterAll, expect, test } from 'vitest';
import { sweptPool } from '../support/executor.js';
import { CODES, sweep, wideStride } from '../support/faulty-disk.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { collect, firstDifference, range, work } from '../support/threads.js';
import { rowOf } from '../tasks/work.js';

const lines = range(1000).map((index) => `${String((index * 7919) % 1511).padEnd(20, '.')}\n`);
const sorted = lines.toSorted().join('');
const FAULTS = Object.keys(CODES);
/** A thread takes long to start again. */
const strideOf = (fault) => (fault === 'exit' ? 37 : wideStride(fault));

/** A read may take a little more than its block, and a flip in that part does no harm. */
function expectOutcome({ error, hasStruck }, fault, label) {
  if (error || (hasStruck && fault === 'exit'))
    expect(error?.code ?? error, label).toBe(CODES[fault] ?? 'none');
}

// This counts the threads of the process, so it comes before the shared pool has started any.
test('threads that died, and those that took their place, are gone when the pool has closed', async () => {
  const box = memorySandbox();
  const input = box.write('in', lines.join(''));
  const threads = () => readdirSync('/proc/self/task').length;
  const sortAndDie = async () => {
    const pool = new Pool({ threads: 2 });
    const sort = () => pool.sortFile(input, box.path('out'), { memory: '16KiB', tmpDir: box.spill });
    await sweep('exit', sort, () => {}, 60);
    await pool.close();
    return threads();
  };
  expect(await sortAndDie()).toBeGreaterThanOrEqual(await sortAndDie());
});

const pool = sweptPool(2);
afterAll(() => pool.close({ cancel: true }));

test.each(FAULTS)('%s at any operation of a file sort gives an error or the right output', async (fault) => {
  const box = memorySandbox();
  const input = box.write('in', lines.join(''));
  const errors = await sweep(
    fault,
    () => pool.sortFile(input, box.write('out', 'old'), { memory: '16KiB', tmpDir: box.spill }),
    (outcome, label) => {
      expectOutcome(outcome, fault, label);
      expect(box.read('out') === (outcome.error ? 'old' : sorted), label).toBe(true);
      expect([box.list(), openFilesIn(box.dir)], label).toEqual([['in', 'out', 'spill'], 0]);
    },
    strideOf(fault),
  );
  expect(errors.length > 0).toBe(fault !== 'short');
  if (fault === 'ENOSPC')
    expect(errors.map(({ message }) => message)).toContain(
      `Cannot write a spill file in ${box.spill}: no space left on device. Choose another folder with tmpDir (-T on the command line).`,
    );
});

const shards = range(2).map((shard) => ({ shard, count: 400 }));
const rows = shards.flatMap(({ shard, count }) => range(count).map((index) => rowOf(shard, index)));
const ORDERS = {
  input: [{ order: 'input' }, rows],
  sorted: [{ by: 'key' }, rows.toSorted((a, b) => a.key - b.key)],
};

test.each(FAULTS.flatMap((fault) => Object.keys(ORDERS).map((order) => [fault, order])))(
  '%s at any operation of produce in %s order gives no wrong item',
  async (fault, order) => {
    const box = memorySandbox();
    const [options, expected] = ORDERS[order];
    let seen;
    const read = async () => {
      seen = [];
      const results = pool.produce(work('rows'), shards, { ...options, memory: '1KiB', tmpDir: box.spill });
      // What is not read at once spills.
      do await sleep(1);
      while (pool.stats.running + pool.stats.queued > 0);
      await collect(results, seen);
    };
    const check = (outcome, label) => {
      expectOutcome(outcome, fault, label);
      expect(
        firstDifference(seen, outcome.error ? expected.slice(0, seen.length) : expected),
        label,
      ).toBeUndefined();
      expect([box.list(), openFilesIn(box.dir)], label).toEqual([['spill'], 0]);
    };
    expect((await sweep(fault, read, check, strideOf(fault))).length > 0).toBe(fault !== 'short');
  },
);
