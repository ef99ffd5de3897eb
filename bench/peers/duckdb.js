// Sorts or converts a workload with DuckDB: node duckdb.js lines|german|csv|jsonl|parquet|convert INPUT OUTPUT THREADS MEMORY
//
// Schemas are declared, so no time goes on sniffing, and columns that are not keys stay text.
// No tie-breaker is added: DuckDB is spared the cost of a stable sort.

import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';

const COLUMNS = `{ id: 'BIGINT', city: 'VARCHAR', amount: 'DOUBLE', "at": 'VARCHAR', note: 'VARCHAR' }`;

const QUERIES = {
  lines: `
    COPY (
      FROM read_csv($input, columns = { line: 'VARCHAR' }, auto_detect = false, header = false,
                    delim = '\t', quote = '', escape = '')
      ORDER BY line
    ) TO $output (FORMAT csv, HEADER false, DELIMITER '\t', QUOTE '', ESCAPE '')`,
  csv: `
    COPY (
      FROM read_csv($input, columns = ${COLUMNS}, auto_detect = false, header = true)
      ORDER BY city, amount DESC
    ) TO $output (FORMAT csv, HEADER true)`,
  jsonl: `
    COPY (
      FROM read_json($input, columns = ${COLUMNS}, format = 'newline_delimited')
      ORDER BY amount
    ) TO $output (FORMAT json)`,
  parquet: 'COPY (FROM read_parquet($input) ORDER BY city, amount DESC) TO $output (FORMAT parquet)',
  convert: `
    COPY (FROM read_csv($input, columns = ${COLUMNS}, auto_detect = false, header = true))
    TO $output (FORMAT parquet)`,
};

QUERIES.german = QUERIES.lines.replace('ORDER BY line', 'ORDER BY line COLLATE de');

const [format, input, output, threads, memory] = process.argv.slice(2);
const instance = await DuckDBInstance.create(':memory:', {
  threads,
  memory_limit: memory,
  temp_directory: join(tmpdir(), 'duckdb'),
  // DuckDB's advice for data larger than memory. ORDER BY still holds.
  preserve_insertion_order: 'false',
});
const connection = await instance.connect();
await connection.run(QUERIES[format], { input, output });
connection.closeSync();
instance.closeSync();
