// Async calls that mostly wait. Usage: slow-calls.js '{ "workload": "long-tail" | "rate-limit", "contender": …, … }'

import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { reportFigures } from '../harness/figures.js';
import { Pool, task } from './library.js';

const THREADS = 2;
const CONCURRENCY = 50;
const { workload, contender, calls, scratch } = JSON.parse(process.argv[2]);
const ids = Array.from({ length: calls }, (_, id) => id);
const pool = new Pool({ threads: THREADS, ...(contender === 'map' && { concurrency: CONCURRENCY }) });
const file = join(scratch, 'ids.txt');
writeFileSync(file, `${ids.join('\n')}\n`);

const CONTENDERS = {
  async loops(call) {
    const results = [];
    let next = 0;
    const loop = async () => {
      for (let id = next++; id < calls; id = next++) results[id] = await call(id);
    };
    await Promise.all(Array.from({ length: THREADS * CONCURRENCY }, loop));
    return results;
  },
  dataset: (call, options) =>
    pool
      .dataset(file)
      .map(call, { concurrency: CONCURRENCY, ...options })
      .toArray(),
  map: (call, options) => pool.map(call, ids, options).toArray(),
};

async function callAll(call, options) {
  const startedAt = performance.now();
  const results = await CONTENDERS[contender](call, options);
  reportFigures({ callSeconds: (performance.now() - startedAt) / 1000 });
  if (results.join() !== ids.join()) throw new Error('The results are not those of the inputs, in order');
}

async function longTail(id) {
  await new Promise((resolve) => setTimeout(resolve, id % 200 === 199 ? 1000 : 20));
  return id;
}

/** It has a thread to itself, so that it notes each request as that arrives. */
const SERVER = `
  const { parentPort } = require('node:worker_threads');
  const times = [];
  let refused = 0;
  const server = require('node:http').createServer((request, response) => {
    const now = performance.now();
    if (now - (times.at(-200) ?? -Infinity) < 1000) refused++, (response.statusCode = 429);
    else times.push(now);
    setTimeout(() => response.end(request.url.slice(1)), 20);
  });
  server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
  parentPort.on('message', () =>
    parentPort.postMessage({ refused, perSecond: (times.length * 1000) / (times.at(-1) - times[0]) }));`;

async function rateLimit() {
  const server = new Worker(SERVER, { eval: true });
  const [port] = await once(server, 'message');
  const ask = async (id, { data }) => (await fetch(`http://127.0.0.1:${data}/${id}`)).text();
  await callAll(task(ask, { data: port }), { rate: '190/s' });
  server.postMessage('figures');
  reportFigures((await once(server, 'message'))[0]);
  await server.terminate();
}

await (workload === 'long-tail' ? callAll(longTail) : rateLimit());
await pool.close();
