import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DATASET_CONTENDERS } from '../harness/dataset-race.js';
import { BenchError } from '../harness/error.js';
import { installPeer } from '../harness/programs.js';
import { race } from '../harness/race.js';
import { describeInput, raceTable } from '../harness/report.js';
import { CONTENDERS, describeMethod, MEMORY_MIB, THREADS } from '../harness/sort-race.js';
import { workloadFile } from '../workloads/files.js';

export const summary = 'write Parquet, sort it, and filter and add it up, beside DuckDB';

export const workloads = {
  'parquet-sort': ['spillway', 'duckdb', 'hyparquet'],
  'parquet-sum': ['spillway', 'duckdb'],
  'parquet-write': ['spillway', 'duckdb'],
};

const SORT = { format: 'parquet', by: ['city', 'amount:desc'] };
const COLUMNS = `{ id: 'BIGINT', city: 'VARCHAR', amount: 'DOUBLE', "at": 'VARCHAR', note: 'VARCHAR' }`;
const TALLY = 'SELECT count(*), sum(hash(id, city, amount, "at", note)) FROM read_parquet($path)';
/** Ids rise through the input, so a stable sort has them rising among equal keys. */
const disorder = (tie) => `
  SELECT count(*) FROM (
    SELECT (city, -amount, ${tie}) AS key, lag(key) OVER (ORDER BY file_row_number) AS previous
    FROM read_parquet($path, file_row_number = true)
  ) WHERE previous > key`;
const MISPLACED = `
  SELECT count(*) FROM (
    SELECT id, lag(id) OVER (ORDER BY file_row_number) AS previous FROM read_parquet($path, file_row_number = true)
  ) WHERE previous >= id`;
/** Counts the cities whose total in the output is missing, twice there, or off by half a cent. */
const WRONG_TOTALS = `
  SELECT count(*) FILTER (NOT coalesce(abs(ours.total - exact.total) < 0.005, false)) + count(ours.city) - count(DISTINCT ours.city)
  FROM read_csv($output, columns = { city: 'VARCHAR', total: 'DOUBLE' }, header = true) AS ours
  FULL JOIN (
    SELECT city, sum(amount::DECIMAL(18, 2)) AS total FROM read_parquet($input) WHERE amount > 0 GROUP BY city
  ) AS exact ON ours.city = exact.city`;

const COPY = {
  label: 'Floor: hyparquet copies, unsorted',
  command: (input, output) => [
    process.execPath,
    fileURLToPath(new URL('../peers/hyparquet.js', import.meta.url)),
    ...[input, output, `${THREADS}`],
  ],
  allowances: { unsorted: true },
};

const RUNNERS = { 'parquet-sort': sortRunners, 'parquet-sum': sumRunners, 'parquet-write': writeRunners };

export async function run(entries, settings) {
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
  const races = [];
  for (const { workload, contenders } of entries) {
    const runners = await RUNNERS[workload](contenders, input, settings, ask, csv.path);
    const title = describeInput(workload, {
      path: workload === 'parquet-write' ? csv.path : input,
      rows: csv.rows,
    });
    races.push({ title, results: await race(workload, runners, settings) });
  }
  return `${raceTable(races)}\n\n${describeMethod(settings)}`;
}

async function sortRunners(contenders, input, settings, ask) {
  const expected = await ask(TALLY, { path: input });
  const output = join(settings.scratch, 'output.parquet');
  return contenders.map((name) => {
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
      if (name === 'spillway') checkSize(output, input);
      rmSync(output, { recursive: true });
    };
    return { label, command: command(input, output, SORT), finish };
  });
}

/** `input` is what DuckDB has made of the same CSV file. */
async function writeRunners(contenders, input, settings, ask, csv) {
  const expected = await ask(TALLY, { path: input });
  const output = join(settings.scratch, 'output.parquet');
  const convert = [
    ...[process.execPath, fileURLToPath(new URL('../../bin/spillway.js', import.meta.url))],
    ...['convert', csv, '--format', 'csv', '--types', 'id=bigint,amount=number', '-o', output],
    ...['--parallel', `${THREADS}`, '-S', `${MEMORY_MIB}M`],
  ];
  return contenders.map((name) => {
    const { label, command } = CONTENDERS[name]();
    const finish = async () => {
      if ((await ask(TALLY, { path: output })) !== expected)
        throw new BenchError('the rows of the output are not those of the input');
      if (name === 'spillway') {
        if ((await ask(MISPLACED, { path: output })) !== '0')
          throw new BenchError('the output is out of order');
        checkSize(output, input);
      }
      rmSync(output);
    };
    return {
      label,
      command: name === 'spillway' ? convert : command(csv, output, { format: 'convert' }),
      finish,
    };
  });
}

/** Speed that comes of compressing less does not count. */
function checkSize(output, byDuckDb) {
  const ratio = statSync(output).size / statSync(byDuckDb).size;
  if (ratio > 1.2) throw new BenchError(`the output is ${ratio.toFixed(2)} times as large as DuckDB's file`);
}

function sumRunners(contenders, input, settings, ask) {
  const output = join(settings.scratch, 'output.csv');
  const finish = async () => {
    if ((await ask(WRONG_TOTALS, { input, output })) !== '0') throw new BenchError('a total is wrong');
    rmSync(output);
  };
  return contenders.map((name) => {
    const { label, command, checkout } = DATASET_CONTENDERS[name]();
    return { label, command: command('parquet-sum', [input], output, checkout), finish };
  });
}
