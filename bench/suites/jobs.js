import { fileURLToPath } from 'node:url';
import { installPeer } from '../harness/programs.js';
import { race } from '../harness/race.js';
import { BASELINE, figureColumn, PEAK_RSS, raceTable } from '../harness/report.js';

const THREADS = 2;
const PROGRAM = fileURLToPath(new URL('../programs/jobs/run.js', import.meta.url));

const WORKLOADS = {
  'run-in-turn': { jobs: 30_000, atOnce: false, how: 'each awaited' },
  'run-at-once': { jobs: 100_000, atOnce: true, how: 'made at once' },
};

// A label is a function, so that only the peers that were selected have to be installed.
const LABELS = {
  spillway: () => BASELINE,
  'plain-function': () => `${BASELINE}, a plain function`,
  piscina: () => `piscina ${installPeer('piscina')}`,
  tinypool: () => `tinypool ${installPeer('tinypool')}`,
};

const COLUMNS = [
  figureColumn('Time for a job', 'microseconds', (microseconds) => `${microseconds.toFixed(1)} µs`),
  {
    heading: `Ratio to ${BASELINE}`,
    cell({ figures }, results) {
      const baseline = results.find(({ label }) => label === BASELINE);
      return baseline && `${(figures.microseconds / baseline.figures.microseconds).toFixed(2)}×`;
    },
  },
  PEAK_RSS,
];

export const summary = `calls of run beside piscina and tinypool, with ${THREADS} threads`;

export const workloads = Object.fromEntries(
  Object.keys(WORKLOADS).map((name) => [name, Object.keys(LABELS)]),
);

export async function run(entries, settings) {
  const races = [];
  for (const { workload, contenders } of entries) {
    const { atOnce, how } = WORKLOADS[workload];
    const jobs = Math.max(1, Math.round(WORKLOADS[workload].jobs * settings.scale));
    const runners = contenders.map((pool) => ({
      label: LABELS[pool](),
      command: [process.execPath, PROGRAM, JSON.stringify({ pool, jobs, threads: THREADS, atOnce })],
    }));
    const title = `${jobs.toLocaleString('en')} calls, ${how}`;
    races.push({ title, results: await race(workload, runners, settings) });
  }
  const method = `${THREADS} threads that have started, median of ${settings.rounds}, every result verified.`;
  return `${raceTable(races, COLUMNS)}\n\n${method}`;
}
