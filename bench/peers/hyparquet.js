// Copies a Parquet file with the libraries alone, which sorts nothing: node hyparquet.js INPUT FOLDER THREADS
//
// Each thread reads its share of the row groups as columns, and writes them to a file of its own.

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { asyncBufferFromFile, flatten, parquetMetadataAsync, parquetRead } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { fileWriter, ParquetWriter } from 'hyparquet-writer';

if (isMainThread) {
  const [input, folder, threads] = process.argv.slice(2);
  mkdirSync(folder);
  for (let thread = 0; thread < threads; thread++)
    new Worker(new URL(import.meta.url), { workerData: { input, folder, threads, thread } });
} else await copy(workerData);

async function copy({ input, folder, threads, thread }) {
  const file = await asyncBufferFromFile(input);
  const metadata = await parquetMetadataAsync(file);
  const { schema } = metadata;
  const writer = new ParquetWriter({ writer: fileWriter(join(folder, `${thread}.parquet`)), schema });
  let rowEnd = 0;
  for (const [index, group] of metadata.row_groups.entries()) {
    const rowStart = rowEnd;
    rowEnd += Number(group.num_rows);
    if (index % threads !== thread) continue;
    const pages = new Map(schema.slice(1).map(({ name }) => [name, []]));
    const onChunk = ({ columnName, columnData }) => pages.get(columnName).push(columnData);
    await parquetRead({ file, metadata, compressors, rowStart, rowEnd, onChunk });
    const columnData = Array.from(pages, ([name, parts]) => ({ name, data: flatten(parts) }));
    await writer.write({ columnData, rowGroupSize: rowEnd - rowStart });
  }
  await writer.finish();
}
