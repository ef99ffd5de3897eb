import { expect, test } from 'vitest';
import { Kernel } from '#core';
import { jsonLines, pool } from '../support/datasets.js';
import { memorySandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

/** Leaves bytes that are no address and no count in the idle kernels of this thread, which reads small files itself. */
function soil(byte) {
  const kernels = ['runs', 'runs', 'rows', 'rows'].map((use) => Kernel.borrow(use));
  for (const kernel of kernels.reverse()) {
    const start = kernel.allocate(8);
    kernel.bytes.fill(byte, start);
    kernel[Symbol.dispose]();
  }
}

test.each(['a.jsonl', 'a.csv', 'a.parquet'])(
  '%s is read alike whatever its kernel has held before',
  async (name) => {
    const box = memorySandbox();
    const rows = range(20).map((n) => ({ k: `k${n % 2}`, n: `${n}` }));
    const open = () => pool.dataset(box.path(name));
    await pool.dataset(box.write('in.jsonl', jsonLines(rows))).write(box.path(name));
    for (const byte of [0, 0xff, 0x7e]) {
      expect(await open().toArray()).toEqual(rows);
      // A read that fails leaves its kernel in the middle of the work.
      await expect(
        pool.dataset(box.write('bad.jsonl', `${jsonLines(rows)}{,}\n{}\n`)).count(),
      ).rejects.toThrow(/line 21/);
      soil(byte);
      expect(await open().toArray()).toEqual(rows);
      soil(byte);
      expect(await open().group('k', { n: 'sum:n' }).toArray()).toEqual([
        { k: 'k0', n: 90 },
        { k: 'k1', n: 100 },
      ]);
      soil(byte);
    }
  },
);
