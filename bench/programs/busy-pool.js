// Many calls at once on one pool. Usage: busy-pool.js '{ "workload": "twenty-sorts" | "small-beside-large", … }'

import { setTimeout as sleep } from 'node:timers/promises';
import { importCheckout } from '../harness/checkouts.js';
import { reportFigures } from '../harness/figures.js';

const { checkout, workload, rows, threads, memory } = JSON.parse(process.argv[2]);
const { Pool } = await importCheckout(checkout);
const pool = new Pool({ threads, ...(memory && { memory }) });
const range = (length) => Array.from({ length }, (_, index) => index);
const mebibytes = () => process.memoryUsage.rss() / 2 ** 20;

async function sortAndCheck(seed) {
  function* values() {
    for (let id = 0; id < rows; id++) yield { key: (id * 7919 + seed) % rows, text: 'x'.repeat(200) };
  }
  let [count, last] = [0, -1];
  for await (const { key } of pool.sort(values(), { by: 'key' })) {
    if (key < last) throw new Error('The rows are out of order');
    [count, last] = [count + 1, key];
  }
  if (count !== rows) throw new Error(`${count} rows came back, not ${rows}`);
}

async function twentySorts() {
  await Promise.all(range(20).map(sortAndCheck));
  await sleep(5000);
  return { idleMebibytes: mebibytes() };
}

async function smallBesideLarge() {
  const small = async () => {
    const start = performance.now();
    const sorted = await pool
      .dataset({ values: range(200).map((id) => ({ id })) })
      .map(({ id }) => ({ id: -id }))
      .sort('id')
      .toArray();
    if (sorted.length !== 200 || sorted[0].id !== -199) throw new Error('The small dataset is wrong');
    return performance.now() - start;
  };
  await small();
  const aloneMs = await small();
  const stop = new AbortController();
  const large = pool
    .dataset({ values: range(1e6).map((id) => ({ id })) }, { signal: stop.signal })
    .map((row) => {
      for (const end = performance.now() + 2; performance.now() < end; );
      return row;
    })
    .sort('id')
    .count()
    .catch((error) => stop.signal.aborted || Promise.reject(error));
  const times = [];
  for (const _ of range(3)) times.push(await sleep(1500).then(small));
  stop.abort();
  await large;
  return { aloneMs, besideMs: Math.max(...times) };
}

reportFigures(await (workload === 'twenty-sorts' ? twentySorts() : smallBesideLarge()));
await pool.close();
