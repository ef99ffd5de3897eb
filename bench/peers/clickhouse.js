// Sorts a workload with embedded ClickHouse: node clickhouse.js lines|csv|jsonl INPUT OUTPUT THREADS BYTES
//
// Like DuckDB, it is given each schema and is spared a stable sort. BYTES is where it starts to spill.
// That is no limit on its memory: under one, it would fail rather than spill sooner.

import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Session } from 'chdb';

// A decimal, because ClickHouse's quick reading of floats may change the last digit.
const COLUMNS = 'id Int64, city String, amount Decimal64(2), at String, note String';

const SORTS = {
  lines: { reads: 'LineAsString', writes: 'TSVRaw', columns: 'line String', order: 'line' },
  csv: { reads: 'CSVWithNames', writes: 'CSVWithNames', columns: COLUMNS, order: 'city, amount DESC' },
  jsonl: { reads: 'JSONEachRow', writes: 'JSONEachRow', columns: COLUMNS, order: 'amount' },
};

const literal = (text) => `'${text.replace(/['\\]/g, '\\$&')}'`;

const [format, input, output, threads, bytes] = process.argv.slice(2);
const { reads, writes, columns, order } = SORTS[format];
const session = new Session(join(tmpdir(), 'clickhouse'));
session.query(`
  SET max_threads = ${Number(threads)}, max_parsing_threads = ${Number(threads)},
      max_bytes_before_external_sort = ${Number(bytes)}, max_bytes_ratio_before_external_sort = 0,
      output_format_json_quote_64bit_integers = 0`);
session.query(`
  INSERT INTO FUNCTION file(${literal(output)}, ${writes}, '${columns}')
  SELECT * FROM file(${literal(input)}, ${reads}, '${columns}') ORDER BY ${order}`);
session.cleanup();
