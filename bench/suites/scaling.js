import { BASELINE, figureColumn, PEAK_RSS, raceTable, ratioColumn, TIME } from '../harness/report.js';
import { CONTENDERS, describeMethod, raceSorts } from '../harness/sort-race.js';

export const summary = 'sort with other budgets, threads, sizes and pipes';

const usual = (options) => CONTENDERS.spillway({ isProbed: true, ...options });
const budgets = () => [
  usual(),
  usual({ label: '32 MiB', mebibytes: 32 }),
  usual({ label: '1 GiB', mebibytes: 1024 }),
];
const bareNode = { label: '`node -e 0`', command: () => [process.execPath, '-e', '0'], finish: undefined };

/** Each is a list of races: [file, contenders, what differs in the settings]. */
const WORKLOADS = {
  budgets: () => ['lines', 'urls', 'csv', 'jsonl', 'f64'].map((file) => [file, budgets(), { rounds: 1 }]),
  threads: () => [
    ['csv', [usual(), usual({ label: '1 thread', threads: 1 }), usual({ label: '16 threads', threads: 16 })]],
  ],
  pipes: () => [
    ['lines', [CONTENDERS.spillway(), CONTENDERS.spillway({ label: 'A pipe at both ends', isPiped: true })]],
  ],
  fits: ({ scale }) => [
    ['lines', [usual(), usual({ label: '1 thread', threads: 1 })], { scale: scale * 0.15 }],
  ],
  'start-up': ({ rounds }) => [
    ['hundred-lines', [CONTENDERS.spillway(), bareNode], { rounds: rounds * 10, scale: 1 }],
  ],
  tenfold: ({ scale }) => [1, 10].map((times) => ['lines', [usual()], { rounds: 1, scale: scale * times }]),
};

export const workloads = Object.fromEntries(Object.keys(WORKLOADS).map((name) => [name, ['spillway']]));

const COLUMNS = [
  { ...TIME, cell: ({ seconds }) => `${seconds.toFixed(seconds < 1 ? 3 : 2)} s` },
  ratioColumn(BASELINE),
  figureColumn('CPU', 'cpuSeconds', (seconds) => `${seconds.toFixed(1)} s`),
  PEAK_RSS,
  figureColumn('Peak temp', 'tempBytes', (bytes) => `${Math.round(bytes / 1e6).toLocaleString('en')} MB`),
  figureColumn('One thread', 'lonelyShare', (share) => `${Math.round(share * 100)}%`),
];

export async function run(entries, settings) {
  const races = [];
  for (const [file, contenders, changes] of entries.flatMap(({ workload }) => WORKLOADS[workload](settings)))
    races.push(await raceSorts(file, contenders, { ...settings, ...changes }));
  return `${raceTable(races, COLUMNS)}\n\nUnless it says otherwise: ${describeMethod(settings)}`;
}
