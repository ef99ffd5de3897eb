import { statSync } from 'node:fs';
import { DATASET_CONTENDERS, MEMORY_WORKLOADS, raceDataset } from '../harness/dataset-race.js';
import { PEAK_RSS, raceTable, TIME } from '../harness/report.js';
import { CONTENDERS, MEMORY_MIB, raceSorts, THREADS } from '../harness/sort-race.js';
import { workloadFile } from '../workloads/files.js';

export const summary = 'peak RSS on input that is many times the budget';

/** What a process may take beyond its budget. */
const OVERHEAD_MIB = 128;

/** The budget follows from the size of the file, so that no larger one has to be generated. */
async function sortWithin(times, isPiped, settings) {
  const { path } = await workloadFile('lines', settings);
  const kibibytes = Math.max(1, Math.floor(statSync(path).size / times / 1024));
  const label = `${isPiped ? 'A stream' : 'A file'} of ${times} times the budget`;
  const mebibytes = kibibytes / 1024;
  return withBudget(
    mebibytes,
    await raceSorts('lines', [CONTENDERS.spillway({ label, mebibytes, isPiped })], settings),
  );
}

async function runDataset(workload, times, settings) {
  const scaled = { ...settings, scale: settings.scale * times };
  return withBudget(
    MEMORY_WORKLOADS[workload]?.mebibytes ?? MEMORY_MIB,
    await raceDataset(workload, [DATASET_CONTENDERS.spillway()], scaled),
  );
}

const withBudget = (budget, { title, results }) => ({
  title,
  results: results.map((result) => ({ ...result, budget })),
});

const TENFOLD = [
  'transform-jsonl',
  'transform-csv',
  'group-city',
  'group-note',
  'join',
  'group-urls',
  'distinct',
];

const WORKLOADS = {
  'stream-x50': (settings) => sortWithin(50, true, settings),
  'file-x300': (settings) => sortWithin(300, false, settings),
  ...Object.fromEntries(
    Object.keys(MEMORY_WORKLOADS).map((name) => [name, (settings) => runDataset(name, 1, settings)]),
  ),
  ...Object.fromEntries(
    [...TENFOLD, ...Object.keys(MEMORY_WORKLOADS)].map((name) => [
      `${name}-x10`,
      (settings) => runDataset(name, 10, settings),
    ]),
  ),
};

export const workloads = Object.fromEntries(Object.keys(WORKLOADS).map((name) => [name, ['spillway']]));

const COLUMNS = [
  { ...TIME, heading: 'Time' },
  { heading: 'Budget', cell: ({ budget }) => `${Number(budget.toPrecision(3))} MiB` },
  PEAK_RSS,
  {
    heading: `Within the budget plus ${OVERHEAD_MIB} MiB`,
    cell: ({ peakBytes, budget }) => (peakBytes / 2 ** 20 <= budget + OVERHEAD_MIB ? 'yes' : 'no'),
  },
];

export async function run(entries, settings) {
  const races = [];
  for (const { workload } of entries) races.push(await WORKLOADS[workload]({ ...settings, rounds: 1 }));
  return `${raceTable(races, COLUMNS)}\n\n${THREADS} threads, seed ${settings.seed}, one run, every output verified.`;
}
