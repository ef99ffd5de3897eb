import { fileURLToPath } from 'node:url';
import { installPeer } from '../harness/programs.js';
import { race } from '../harness/race.js';
import { BASELINE, figureColumn, PEAK_RSS, raceTable, ratioColumn, TIME } from '../harness/report.js';
import { expectedChecksum } from '../verify/sales.js';

const THREADS = 2;
const FLAT_MEMORY_MIB = 64;
const PRODUCE_BY = `${BASELINE} \`produce\` with \`by\``;

const RATIO = ratioColumn(BASELINE);
const STALL = figureColumn('Longest stall', 'stallMs', (milliseconds) => `${Math.round(milliseconds)} ms`);
const rateColumn = (rows) => ({
  heading: 'Items per second',
  cell: ({ seconds }) => `${(rows / seconds / 1e6).toFixed(2)} M`,
});

// A contender is a function, so that only the peers that were selected have to be installed.
const spillway = (label, options) => () => ({ label, program: 'spillway', options });

/** `options` go to every program of a workload, and `rounds` overrides --rounds. */
const WORKLOADS = {
  produce: {
    rows: 10_000_000,
    columns: (rows) => [TIME, rateColumn(rows), RATIO, PEAK_RSS],
    contenders: {
      spillway: spillway(BASELINE, { operation: 'produce' }),
      batches: spillway(`${BASELINE}, \`batches()\``, { operation: 'produce', inBatches: true }),
      'post-message': () => ({ label: '`postMessage`, 1,000 a batch', program: 'post-message' }),
    },
  },
  sort: {
    rows: 3_000_000,
    columns: () => [TIME, RATIO, ratioColumn(PRODUCE_BY), PEAK_RSS],
    contenders: {
      spillway: spillway(BASELINE, { operation: 'sort' }),
      'produce-by': spillway(PRODUCE_BY, { operation: 'produce-by' }),
      'external-merge-sort': (scale) => ({
        label: `external-merge-sort ${installPeer('external-merge-sort')}`,
        program: 'external-merge-sort',
        // Scaled with the rows, so that a small run goes through the files too.
        options: { chunkLength: Math.ceil(300_000 * scale) },
      }),
    },
  },
  compare: {
    rows: 3_000_000,
    columns: () => [TIME, RATIO, PEAK_RSS],
    contenders: {
      spillway: spillway(BASELINE, { operation: 'sort-task' }),
      'one-thread': spillway(`${BASELINE}, 1 thread`, { operation: 'sort-task', threads: 1 }),
      closure: spillway(`${BASELINE}, \`compare\` not a task`, { operation: 'sort-closure' }),
      produce: spillway(`${BASELINE} \`produce\``, { operation: 'produce-compare' }),
      'produce-one-thread': spillway(`${BASELINE} \`produce\`, 1 thread`, {
        operation: 'produce-compare',
        threads: 1,
      }),
    },
  },
  map: {
    rows: 200_000,
    columns: () => [TIME, RATIO, PEAK_RSS],
    contenders: {
      spillway: spillway(BASELINE, { operation: 'map' }),
      piscina: () => ({ label: 'piscina, a `run` for each', program: 'piscina' }),
    },
  },
  flat: {
    rows: 30_000_000,
    rounds: 1,
    options: { memory: FLAT_MEMORY_MIB * 2 ** 20, reportsStall: true },
    columns: () => [{ ...TIME, heading: 'Time' }, PEAK_RSS, STALL],
    contenders: {
      produce: spillway(`${BASELINE} \`produce\`, read after 2 s`, { operation: 'produce', pauseMs: 2000 }),
      sort: spillway(`${BASELINE} \`sort\``, { operation: 'sort' }),
      'produce-by': spillway(PRODUCE_BY, { operation: 'produce-by' }),
      map: spillway(`${BASELINE} \`map\``, { operation: 'map' }),
    },
  },
};

export const summary = `produce, sort and map JavaScript objects, with ${THREADS} threads`;

export const workloads = Object.fromEntries(
  Object.entries(WORKLOADS).map(([workload, { contenders }]) => [workload, Object.keys(contenders)]),
);

export async function run(entries, settings) {
  // A missing peer should stop the run now, not after minutes of measuring.
  const lineups = entries.map(({ workload, contenders }) =>
    contenders.map((name) => WORKLOADS[workload].contenders[name](settings.scale)),
  );
  const tables = [];
  for (const [index, { workload }] of entries.entries()) {
    tables.push(await raceWorkload(workload, lineups[index], settings));
  }
  const method = `${THREADS} threads, median of ${settings.rounds}, every record verified.`;
  const flatMethod = ` \`flat\` runs once, with a budget of ${FLAT_MEMORY_MIB} MiB.`;
  const hasFlat = entries.some(({ workload }) => workload === 'flat');
  return [...tables, hasFlat ? method + flatMethod : method].join('\n\n');
}

async function raceWorkload(name, contenders, settings) {
  const workload = WORKLOADS[name];
  const rows = Math.max(1, Math.round(workload.rows * settings.scale));
  const shared = { rows, checksum: expectedChecksum(rows), threads: THREADS, ...workload.options };
  const runners = contenders.map(({ label, program, options }) => ({
    label,
    command: [
      process.execPath,
      fileURLToPath(new URL(`../programs/values/${program}.js`, import.meta.url)),
      JSON.stringify({ ...shared, ...options }),
    ],
  }));

  const results = await race(name, runners, { ...settings, rounds: workload.rounds ?? settings.rounds });
  const title = `\`${name}\`, ${rows.toLocaleString('en')} records`;
  return raceTable([{ title, results }], workload.columns(rows));
}
