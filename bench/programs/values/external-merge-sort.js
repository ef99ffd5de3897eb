// Usage: external-merge-sort.js '{ rows, checksum, chunkLength }'

import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createStore, sort } from 'external-merge-sort';
import { SalesCheck, stableAmountOrder } from '../../verify/sales.js';
import { sales } from '../../workloads/sales.js';

const LINES_PER_WRITE = 10_000;

const { rows, checksum, chunkLength } = JSON.parse(process.argv[2]);

function* jsonLines(chunk) {
  for (let start = 0; start < chunk.length; start += LINES_PER_WRITE) {
    const lines = chunk.slice(start, start + LINES_PER_WRITE).map((record) => JSON.stringify(record));
    yield `${lines.join('\n')}\n`;
  }
}

async function* readChunk(path) {
  let partial = '';
  for await (const text of createReadStream(path, 'utf8')) {
    const lines = (partial + text).split('\n');
    partial = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
}

async function writeChunk(chunk, path) {
  await writeFile(path, jsonLines(chunk));
  return readChunk(path);
}

const sorted = sort(sales({ start: 0, end: rows }), {
  maxSize: chunkLength,
  // Its merge is not stable, so the id has to settle ties.
  comparer: (a, b) => a.amount - b.amount || a.id - b.id,
  store: createStore(writeChunk, '.jsonl'),
});
const check = new SalesCheck({ rows, checksum }, stableAmountOrder());
for await (const record of sorted) check.add(record);
check.finish();
