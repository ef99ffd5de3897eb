// Usage: post-message.js '{ rows, checksum, threads }'

import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { producerOrder, SalesCheck } from '../../verify/sales.js';
import { shards } from '../../workloads/sales.js';

const { rows, checksum, threads } = JSON.parse(process.argv[2]);
const check = new SalesCheck({ rows, checksum }, producerOrder(rows, threads));

function consume(range) {
  const unread = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('./post-message-worker.js', import.meta.url), {
    workerData: { range, unread },
  });
  worker.on('message', (batch) => {
    for (const record of batch) check.add(record);
    Atomics.sub(unread, 0, 1);
    Atomics.notify(unread, 0);
  });
  // Node delivers all of a worker's messages before its exit.
  return once(worker, 'exit');
}

await Promise.all(shards(rows, threads).map(consume));
check.finish();
