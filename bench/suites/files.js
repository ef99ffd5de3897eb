import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawChart } from '../harness/chart.js';
import { raceTable } from '../harness/report.js';
import { describeMethod, MEMORY_MIB, raceEntries, THREADS } from '../harness/sort-race.js';

export const summary = `sort a file into a file, with ${THREADS} threads and ${MEMORY_MIB} MiB`;

const ENGINES = ['duckdb', 'clickhouse', 'polars'];

export const workloads = {
  lines: ['spillway', 'gnu', ...ENGINES, 'floor'],
  urls: ['spillway', 'gnu', ...ENGINES, 'floor'],
  csv: ['spillway', 'gnu', ...ENGINES, 'floor'],
  jsonl: ['spillway', ...ENGINES, 'floor'],
  f64: ['spillway', 'typed-array', 'floor'],
};

export async function run(entries, settings) {
  const races = await raceEntries(entries, settings);
  const chart = join(settings.dir, 'files.svg');
  writeFileSync(chart, drawChart(races, describeMethod(settings)));
  console.error(`Drew ${chart}`);
  return `${raceTable(races)}\n\n${describeMethod(settings)}`;
}
