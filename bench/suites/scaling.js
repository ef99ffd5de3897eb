import {
  BASELINE,
  figureColumn,
  inMegabytes,
  PEAK_RSS,
  PEAK_TEMP,
  RANGE,
  raceTable,
  ratioColumn,
  TIME,
} from '../harness/report.js';
import { CONTENDERS, describeMethod, raceSorts } from '../harness/sort-race.js';

export const summary = 'sort with other budgets, threads, sizes and pipes';

const plain = CONTENDERS.spillway;
const probed = (options) => plain({ isProbed: true, ...options });
const budgets = () => [
  plain(),
  plain({ label: '32 MiB', mebibytes: 32 }),
  plain({ label: '1 GiB', mebibytes: 1024 }),
];
const twoThreadsAndOne = () => [probed(), probed({ label: '1 thread', threads: 1 })];
const bareNode = { label: '`node -e 0`', command: () => [process.execPath, '-e', '0'], finish: undefined };

/** Each is a list of races: [file, contenders, what differs in the settings]. */
const WORKLOADS = {
  budgets: () => ['lines', 'urls', 'csv', 'jsonl', 'f64'].map((file) => [file, budgets(), { rounds: 1 }]),
  threads: ({ rounds, scale }) => [
    ['csv', twoThreadsAndOne(), { rounds: rounds * 3 }],
    ['csv', twoThreadsAndOne(), { scale: scale * 4 }],
  ],
  'many-threads': () => [['csv', [plain(), plain({ label: '16 threads', threads: 16 })]]],
  'large-budget': () => [['lines', [plain(), plain({ label: '1 GiB', mebibytes: 1024 })]]],
  'small-pipes': () => [
    ['lines', [plain(), plain({ label: 'A pipe at both ends, 32 MiB', isPiped: true, mebibytes: 32 })]],
  ],
  pipes: ({ rounds }) => [
    [
      'lines',
      [plain(), plain({ label: 'A pipe at both ends', isPiped: true }), CONTENDERS.pipe()],
      { rounds: rounds * 3 },
    ],
  ],
  fits: ({ scale }) => [['lines', twoThreadsAndOne(), { scale: scale * 0.15 }]],
  'start-up': ({ rounds }) => [['hundred-lines', [plain(), bareNode], { rounds: rounds * 10, scale: 1 }]],
  tenfold: ({ scale }) =>
    [1, 10].map((times) => ['lines', [probed(), CONTENDERS.pipe()], { scale: scale * times }]),
};

export const workloads = Object.fromEntries(Object.keys(WORKLOADS).map((name) => [name, ['spillway']]));

const inSeconds = (seconds) => `${seconds.toFixed(1)} s`;

const COLUMNS = [
  { ...TIME, cell: ({ seconds }) => `${seconds.toFixed(seconds < 1 ? 3 : 2)} s` },
  RANGE,
  ratioColumn(BASELINE),
  figureColumn('CPU', 'cpuSeconds', inSeconds),
  figureColumn('Of it system', 'systemSeconds', inSeconds),
  PEAK_RSS,
  PEAK_TEMP,
  figureColumn('With the output', 'diskBytes', inMegabytes),
  figureColumn('One thread', 'lonelyShare', (share) => `${Math.round(share * 100)}%`),
];

export async function run(entries, settings) {
  const races = [];
  for (const [file, contenders, changes] of entries.flatMap(({ workload }) => WORKLOADS[workload](settings)))
    races.push(await raceSorts(file, contenders, { ...settings, ...changes }));
  return `${raceTable(races, COLUMNS)}\n\nUnless it says otherwise: ${describeMethod(settings)}`;
}
