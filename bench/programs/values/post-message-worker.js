// Posts a range of sales in batches, and waits while too many of them are unread.

import { parentPort, workerData } from 'node:worker_threads';
import { sales } from '../../workloads/sales.js';

const BATCH_LENGTH = 1000;
const MAX_UNREAD = 16;

const { range, unread } = workerData;

function post(batch) {
  while (Atomics.load(unread, 0) === MAX_UNREAD) Atomics.wait(unread, 0, MAX_UNREAD);
  Atomics.add(unread, 0, 1);
  parentPort.postMessage(batch);
}

let batch = [];
for (const record of sales(range)) {
  if (batch.push(record) < BATCH_LENGTH) continue;
  post(batch);
  batch = [];
}
if (batch.length > 0) post(batch);
