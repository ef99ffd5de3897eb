import { closeSync, openSync, readdirSync, rmSync } from 'node:fs';
import { Pool } from 'spillway';
import { afterAll, expect, test } from 'vitest';
import { IS_FULL_SWEEP, longTest } from '../support/effort.js';
import { sweptPool } from '../support/executor.js';
import { CODES, sweep } from '../support/faulty-disk.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const pool = sweptPool(2);
afterAll(() => pool.close({ cancel: true }));

// A sweep takes as long as the square of its operations, so a full one gets fewer rows.
const [ROWS, KEYS] = IS_FULL_SWEEP ? [300, 151] : [600, 307];
const keys = range(ROWS).map((index) => String((index * 7919) % KEYS).padEnd(20, '.'));
const counts = [...new Set(keys)]
  .sort()
  .map((key) => `${key},${keys.filter((each) => each === key).length}\n`);
const expected = `key,count\n${counts.join('')}`;

const ENDS = {
  write: [(rows, box) => rows.write(box.write('out', 'old')), (box) => box.read('out'), 'old'],
  writeParts: [
    (rows, box) => {
      rmSync(box.path('out'), { recursive: true, force: true });
      return rows.writeParts(box.path('out'));
    },
    (box) => (readdirSync(box.dir).includes('out') ? box.read('out/part-00000.csv') : 'none'),
    'none',
  ],
};

test.each(Object.keys(CODES).flatMap((fault) => Object.keys(ENDS).map((end) => [fault, end])))(
  '%s at any operation of a dataset that ends in %s gives an error or the right output',
  async (fault, end) => {
    const box = memorySandbox();
    const [write, read, untouched] = ENDS[end];
    const input = box.write('in.csv', `key\n${keys.join('\n')}\n`);
    const open = () => pool.dataset(input, { memory: '16KiB', tmpDir: box.spill });
    const rows = open()
      .map((row) => row)
      .join(open(), { on: 'key', type: 'semi' })
      .group('key');
    const check = ({ error, hasStruck }, label) => {
      if (error || (hasStruck && fault === 'exit'))
        expect(error?.code ?? error, label).toBe(CODES[fault] ?? 'none');
      expect(read(box) === (error ? untouched : expected), label).toBe(true);
      const others = readdirSync(box.dir).filter((name) => name !== 'out');
      expect([others, openFilesIn(box.dir)], label).toEqual([['in.csv', 'spill'], 0]);
    };
    const stride = fault === 'exit' ? 251 : 73;
    expect((await sweep(fault, () => write(rows, box), check, stride)).length > 0).toBe(fault !== 'short');
  },
);

/** Few enough operations to strike each. One thread does them in the same order every time. */
function smallParts(single, box) {
  const input = box.write('in.csv', `key\n${keys.slice(0, 300).join('\n')}\n`);
  return () => {
    rmSync(box.path('out'), { recursive: true, force: true });
    const rows = single.dataset(input, { memory: '16KiB', tmpDir: box.spill });
    return rows.writeParts(box.path('out'), { rows: 150 });
  };
}

longTest(
  'a thread that dies while it creates a spill file or writes a part leaves no file, open or named',
  async () => {
    const box = memorySandbox();
    const single = sweptPool(1);
    const check = ({ error }, label) => {
      if (error) expect([box.list(), openFilesIn(box.dir)], label).toEqual([['in.csv', 'spill'], 0]);
    };
    const errors = await sweep('exit', smallParts(single, box), check).finally(() => single.close());
    expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(['SPILLWAY_WORKER']));
  },
);

test('the end of a thread closes no file that has taken the number of one that it used', async () => {
  const box = memorySandbox();
  const single = new Pool({ threads: 1 });
  await smallParts(single, box)();
  const descriptors = range(32).map(() => openSync(box.path('in.csv')));
  await single.close();
  expect(openFilesIn(box.dir)).toBe(32);
  for (const fd of descriptors) closeSync(fd);
});
