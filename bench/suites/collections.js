import { fileURLToPath } from 'node:url';
import { installPeer } from '../harness/programs.js';
import { race } from '../harness/race.js';
import { figureColumn, PEAK_RSS, raceTable, ratioColumn } from '../harness/report.js';
import { expectedTally } from '../verify/items.js';

const SWAP_VEC = 'SwapVec';
const SWAP_MAP = 'SwapMap';

const timeColumn = (heading, name) => figureColumn(heading, name, (ms) => `${(ms / 1000).toFixed(3)} s`);
const PHASES = [timeColumn('Fill', 'fillMs'), timeColumn('Iterate', 'iterateMs')];
const DISK = figureColumn('Disk', 'diskBytes', (bytes) => `${(bytes / 1e6).toFixed(1)} MB`);

const callColumn = (heading, name) => figureColumn(heading, name, (ns) => `${(ns / 1000).toFixed(2)} µs`);
const MAP_PLAN = {
  rows: 50_000_000,
  budgetMiB: 64,
  rounds: 1,
  columns: [
    callColumn('Set', 'setNs'),
    callColumn('Random get', 'getNs'),
    ratioColumn(SWAP_MAP),
    DISK,
    PEAK_RSS,
  ],
};

export const summary = 'fill a list or a map that swaps to disk, and read it back';

export const workloads = {
  records: ['spillway', 'lz4', 'gzip', 'array', 'json-lines', 'sqlite'],
  numbers: ['spillway', 'lz4'],
  loop: ['spillway', 'swap-map'],
  keys: ['swap-map', 'sqlite-map', 'sqlite-tree'],
  'counted-keys': ['swap-map', 'sqlite-map', 'sqlite-tree'],
};

/** `rounds` overrides --rounds. */
const PLANS = {
  records: {
    rows: 1_000_000,
    budgetMiB: 1,
    columns: [...PHASES, timeColumn('Sum', 'totalMs'), ratioColumn(SWAP_VEC), DISK, PEAK_RSS],
  },
  numbers: { rows: 200_000_000, budgetMiB: 32, rounds: 1, columns: [...PHASES, DISK, PEAK_RSS] },
  loop: { rows: 1_000_000, budgetMiB: 32, columns: [...PHASES, DISK, PEAK_RSS] },
  keys: MAP_PLAN,
  'counted-keys': MAP_PLAN,
};

const swapVec = (label, compression) => () => ({ label, program: 'swap-vec', compression });
const sqliteMap = (suffix, keepsOrder) => () => ({
  label: `better-sqlite3 ${installPeer('better-sqlite3')}${suffix}`,
  program: 'sqlite-map',
  keepsOrder,
});

/** Functions, so that only the peers that were selected have to be installed. */
const CONTENDERS = {
  spillway: swapVec(SWAP_VEC, 'none'),
  lz4: swapVec(`${SWAP_VEC}, lz4`, 'lz4'),
  gzip: swapVec(`${SWAP_VEC}, gzip`, 'gzip'),
  array: () => ({ label: 'Array, in memory', program: 'array' }),
  'json-lines': () => ({ label: 'JSON Lines file', program: 'json-lines' }),
  sqlite: () => ({ label: `better-sqlite3 ${installPeer('better-sqlite3')}`, program: 'sqlite' }),
  'swap-map': () => ({ label: SWAP_MAP, program: 'swap-map' }),
  'sqlite-map': sqliteMap('', true),
  'sqlite-tree': sqliteMap(', WITHOUT ROWID', false),
};

export async function run(entries, settings) {
  const tables = [];
  for (const { workload, contenders } of entries) {
    const lineup = contenders.map((name) => CONTENDERS[name]());
    tables.push(await raceWorkload(workload, lineup, settings));
  }
  const method = 'Timed inside each program, with the making and the verifying of every item.';
  return [...tables, method].join('\n\n');
}

async function raceWorkload(workload, lineup, settings) {
  const { rows, budgetMiB, columns, rounds = settings.rounds } = PLANS[workload];
  const expected = expectedTally(workload, Math.max(1, Math.round(rows * settings.scale)));
  // Scaled with the rows, so that a small run spills too.
  const memory = Math.ceil(budgetMiB * settings.scale * 2 ** 20);
  const runners = lineup.map(({ label, program, ...options }) => ({
    label,
    command: [
      process.execPath,
      fileURLToPath(new URL(`../programs/collections/${program}.js`, import.meta.url)),
      JSON.stringify({ workload, expected, options: { memory, ...options } }),
    ],
  }));

  const processes = await race(workload, runners, { ...settings, rounds });
  const results = processes.map((result) => ({ ...result, seconds: result.figures.totalMs / 1000 }));
  const title = `\`${workload}\`, ${expected.count.toLocaleString('en')} items`;
  const method = `The budget is ${budgetMiB * settings.scale} MiB. ${rounds === 1 ? 'One run' : `Median of ${rounds}`}.`;
  return `${raceTable([{ title, results }], columns)}\n\n${method}`;
}
