import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BenchError } from '../harness/error.js';
import { installPeer } from '../harness/programs.js';
import { race } from '../harness/race.js';
import { describeInput, raceTable } from '../harness/report.js';
import { CONTENDERS, describeMethod, THREADS } from '../harness/sort-race.js';
import { workloadFile } from '../workloads/files.js';

export const summary = 'sort Parquet into Parquet, beside DuckDB and a copy by the libraries alone';

export const workloads = { 'parquet-sort': ['spillway', 'duckdb', 'hyparquet'] };

const SORT = { format: 'parquet', by: ['city', 'amount:desc'] };
const COLUMNS = `{ id: 'BIGINT', city: 'VARCHAR', amount: 'DOUBLE', "at": 'VARCHAR', note: 'VARCHAR' }`;
const TALLY = 'SELECT count(*), sum(hash(id, city, amount, "at", note)) FROM read_parquet($path)';
/** Ids rise through the input, so a stable sort has them rising among equal keys. */
const disorder = (tie) => `
  SELECT count(*) FROM (
    SELECT (city, -amount, ${tie}) AS key, lag(key) OVER (ORDER BY file_row_number) AS previous
    FROM read_parquet($path, file_row_number = true)
  ) WHERE previous > key`;

const COPY = {
  label: 'Floor: hyparquet copies, unsorted',
  command: (input, output) => [
    process.execPath,
    fileURLToPath(new URL('../peers/hyparquet.js', import.meta.url)),
    ...[input, output, `${THREADS}`],
  ],
  allowances: { unsorted: true },
};

export async function run([{ workload, contenders }], settings) {
  installPeer('@duckdb/node-api');
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  const ask = async (sql, values) => String((await connection.runAndReadAll(sql, values)).getRows());

  const csv = await workloadFile('csv', settings);
  const input = join(settings.dir, `csv-${csv.rows}.parquet`);
  if (!existsSync(input)) {
    const partial = join(settings.scratch, 'partial');
    const rows = `FROM read_csv($csv, columns = ${COLUMNS}, auto_detect = false, header = true)`;
    await ask(`COPY (${rows}) TO $partial (FORMAT parquet)`, { csv: csv.path, partial });
    renameSync(partial, input);
  }
  const expected = await ask(TALLY, { path: input });
  const output = join(settings.scratch, 'output.parquet');
  const runners = contenders.map((name) => {
    const {
      label,
      command,
      allowances: { unsorted, unstable } = {},
    } = name === 'hyparquet' ? COPY : CONTENDERS[name]();
    const finish = async () => {
      const path = unsorted ? join(output, '*.parquet') : output;
      if ((await ask(TALLY, { path })) !== expected)
        throw new BenchError('the rows of the output are not those of the input');
      if (!unsorted && (await ask(disorder(unstable ? '0' : 'id'), { path })) !== '0')
        throw new BenchError('the output is out of order');
      rmSync(output, { recursive: true });
    };
    return { label, command: command(input, output, SORT), finish };
  });
  const results = await race(workload, runners, settings);
  const title = describeInput(workload, { path: input, rows: csv.rows });
  return `${raceTable([{ title, results }])}\n\n${describeMethod(settings)}`;
}
