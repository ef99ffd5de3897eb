import { existsSync } from 'node:fs';
import { rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Records } from './records.js';

export const CSV_HEADER = 'id,city,amount,at,note';
const BATCH_ROWS = 8192;

const asLines = (batch) => `${batch.join('\n')}\n`;
const asDoubles = (batch) => new Uint8Array(new Float64Array(batch).buffer);

function csvRow({ id, city, amount, at, note }) {
  return [id, city, amount, at, note.includes(',') ? `"${note}"` : note].join(',');
}

const KINDS = {
  lines: { rows: 10e6, make: (records, id) => records.line(id) },
  urls: { rows: 10e6, make: (records) => records.url() },
  csv: { rows: 10e6, make: (records, id) => csvRow(records.payment(id)), header: CSV_HEADER },
  jsonl: { rows: 5e6, make: (records, id) => JSON.stringify(records.payment(id)) },
  f64: { rows: 100e6, make: (records) => records.double(), encode: asDoubles },
};

/** Resolves to the { path, rows } of a workload's file, which is generated once and then kept in `dir`. */
export async function workloadFile(kind, { scale, dir, scratch }) {
  const rows = Math.max(1, Math.round(KINDS[kind].rows * scale));
  const path = join(dir, `${kind}-${rows}.dat`);
  if (!existsSync(path)) {
    console.error(`Generating ${path}`);
    // Written aside, so that an interrupted run cannot leave half a file in the cache,
    // and flushed, so that the disk is not still busy with it during the first round.
    const partial = join(scratch, 'partial');
    await writeFile(partial, chunks(KINDS[kind], rows), { flush: true });
    await rename(partial, path);
  }
  return { path, rows };
}

function* chunks({ header, make, encode = asLines }, rows) {
  const records = new Records();
  if (header) yield asLines([header]);
  for (let id = 0; id < rows; ) {
    const batch = [];
    while (id < rows && batch.length < BATCH_ROWS) batch.push(make(records, id++));
    yield encode(batch);
  }
}
