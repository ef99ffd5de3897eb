import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawChart } from '../harness/chart.js';
import { raceTable } from '../harness/report.js';
import { describeMethod, MEMORY_MIB, raceEntries, THREADS } from '../harness/sort-race.js';

export const summary = `sort a file into a file, with ${THREADS} threads and ${MEMORY_MIB} MiB`;

export const workloads = {
  lines: ['spillway', 'gnu', 'duckdb', 'pipe'],
  urls: ['spillway', 'gnu', 'duckdb'],
  csv: ['spillway', 'gnu', 'duckdb'],
  jsonl: ['spillway', 'duckdb'],
  f64: ['spillway', 'typed-array'],
};

export async function run(entries, settings) {
  const races = await raceEntries(entries, settings);
  const chart = join(settings.dir, 'files.svg');
  writeFileSync(chart, drawChart(races, describeMethod(settings)));
  console.error(`Drew ${chart}`);
  return `${raceTable(races)}\n\n${describeMethod(settings)}`;
}
