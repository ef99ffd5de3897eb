// Usage: duckdb.js WORKLOAD OUTPUT THREADS MEMORY INPUT...
//
// Schemas are declared, and a column that is only passed on stays text. The rows may come in any order.

import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';

const payments = (amount) =>
  `{ id: 'BIGINT', city: 'VARCHAR', amount: '${amount}', "at": 'VARCHAR', note: 'VARCHAR' }`;
const CUSTOMERS = `{ id: 'BIGINT', name: 'VARCHAR', visits: 'VARCHAR' }`;

const csv = (path, columns) => `read_csv(${path}, columns = ${columns}, auto_detect = false, header = true)`;
const toCsv = (query) => `COPY (${query}) TO $output (FORMAT csv, HEADER true)`;
const transform = (source) => `
  SELECT id, upper(city) AS city, round(amount * 100)::BIGINT AS cents, len(string_split(note, ' ')) AS words
  FROM ${source} WHERE amount > 0`;
const group = (key) => `
  SELECT ${key}, count(*) AS count, sum(amount) AS total FROM ${csv('$input', payments('DOUBLE'))} GROUP BY ${key}`;

const QUERIES = {
  'transform-jsonl': `
    COPY (${transform(`read_json($input, columns = ${payments('DOUBLE')}, format = 'newline_delimited')`)})
    TO $output (FORMAT json)`,
  'transform-csv': toCsv(transform(csv('$input', payments('DOUBLE')))),
  'group-city': toCsv(group('city')),
  'group-note': toCsv(group('note')),
  join: toCsv(
    `FROM ${csv('$input', payments('VARCHAR'))} AS payments JOIN ${csv('$right', CUSTOMERS)} AS customers USING (id)`,
  ),
};

const [workload, output, threads, memory, input, right] = process.argv.slice(2);
const instance = await DuckDBInstance.create(':memory:', {
  threads,
  memory_limit: memory,
  temp_directory: join(tmpdir(), 'duckdb'),
  preserve_insertion_order: 'false',
});
const connection = await instance.connect();
await connection.run(QUERIES[workload], { input, output, ...(right && { right }) });
connection.closeSync();
instance.closeSync();
