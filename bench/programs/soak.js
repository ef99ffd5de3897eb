// Usage: soak.js '{ each, scratch }'. Does four times `each` operations on one pool, and checks every one.

import { deepStrictEqual, rejects } from 'node:assert';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reportFigures } from '../harness/figures.js';
import { ids, sale, sales, shards } from '../workloads/sales.js';
import { Pool, SwapVec, task } from './library.js';

const { each, scratch } = JSON.parse(process.argv[2]);
const ROWS = 5000;
const SALES = new URL('../workloads/sales.js', import.meta.url);
const [input, output] = [join(scratch, 'in'), join(scratch, 'out')];
const all = [...sales({ start: 0, end: ROWS })];
const byAmount = all.toSorted((a, b) => a.amount - b.amount);
const asLines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
const small = { memory: '128KiB' };
const pool = new Pool({ threads: 2 });
writeFileSync(input, asLines(all));

async function check(results, expected) {
  const seen = [];
  for await (const { id } of results) seen.push(id);
  deepStrictEqual(
    seen,
    expected.map(({ id }) => id),
  );
}

const OPERATIONS = [
  async () => {
    await pool.sortFile(input, output, { ...small, format: 'jsonl', by: 'amount' });
    deepStrictEqual(readFileSync(output, 'utf8'), asLines(byAmount));
  },
  () => check(pool.sort(all, { ...small, by: 'amount', compression: 'lz4' }), byAmount),
  () => check(pool.produce(task(SALES, 'sales'), shards(ROWS, 3), { ...small, order: 'input' }), all),
  () => check(pool.produce(task(SALES, 'sales'), shards(ROWS, 3), { by: 'amount' }), byAmount),
  () => check(pool.map(task(SALES, 'sale'), ids(ROWS)), all),
  async () => deepStrictEqual(await pool.run(task(SALES, 'sale'), 7), sale(7)),
  async () => {
    const vec = SwapVec.from(all, { memory: '8KiB' });
    await check(pool.sort(vec, { ...small, by: 'amount' }), byAmount).finally(() => vec.close());
  },
  async () => {
    for await (const _ of pool.produce(task(SALES, 'sales'), shards(1e9, 2), small)) break;
  },
  () =>
    rejects(
      pool.sortFile(input, output, { ...small, format: 'jsonl', by: 'city:number', strict: true }),
      /not a number/,
    ),
  () => rejects(pool.run(task('node:process', 'exit'), 1), /thread ended/),
];

for (const quarter of [1, 2, 3, 4]) {
  let rss = 0;
  for (let index = 0; index < each; index++) {
    await OPERATIONS[index % OPERATIONS.length]();
    rss = Math.max(rss, process.memoryUsage.rss());
  }
  // The last operation has ended a thread, and this one needs both.
  await OPERATIONS[0]();
  const count = (folder) => readdirSync(`/proc/self/${folder}`).length;
  reportFigures({
    [`rss${quarter}`]: Math.round(rss / 2 ** 20),
    [`descriptors${quarter}`]: count('fd'),
    [`threads${quarter}`]: count('task'),
  });
}
await pool.close();
