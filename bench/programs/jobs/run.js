// Usage: run.js '{ pool, jobs, threads, atOnce }'. Times calls of `run` on a pool whose threads have started.

import { reportFigures } from '../../harness/figures.js';
import measure, { inputOf } from '../../workloads/jobs.js';

const WARM_UP_JOBS = 1000;

const { pool: name, jobs, threads, atOnce } = JSON.parse(process.argv[2]);
const url = new URL('../../workloads/jobs.js', import.meta.url);
const peerOptions = { filename: url.href, minThreads: threads, maxThreads: threads };
const peer = (pool) => ({ run: (input) => pool.run(input), close: () => pool.destroy() });

async function spillway(makeTask) {
  const { Pool, task } = await import('../library.js');
  const pool = new Pool({ threads, minThreads: threads });
  const work = makeTask(task);
  return { run: (input) => pool.run(work, input), close: () => pool.close() };
}

const POOLS = {
  spillway: () => spillway((task) => task(url)),
  'plain-function': () => spillway(() => measure),
  piscina: async () => peer(new (await import('piscina')).Piscina(peerOptions)),
  tinypool: async () => peer(new (await import('tinypool')).Tinypool(peerOptions)),
};

const { run, close } = await POOLS[name]();
const runAtOnce = (length) => Promise.all(Array.from({ length }, (_, index) => run(inputOf(index))));

async function runInTurn(length) {
  const results = [];
  for (let index = 0; index < length; index++) results.push(await run(inputOf(index)));
  return results;
}

await runAtOnce(WARM_UP_JOBS);
const startedAt = performance.now();
const results = await (atOnce ? runAtOnce : runInTurn)(jobs);
reportFigures({ microseconds: ((performance.now() - startedAt) * 1000) / jobs });
await close();

for (let index = 0; index < jobs; index++) {
  const [actual, expected] = [results[index], measure(inputOf(index))].map((each) => JSON.stringify(each));
  if (actual !== expected) throw new Error(`Job ${index} gave ${actual} instead of ${expected}`);
}
