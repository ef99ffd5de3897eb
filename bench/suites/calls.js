import { fileURLToPath } from 'node:url';
import { race } from '../harness/race.js';
import { figureColumn, PEAK_RSS, raceTable } from '../harness/report.js';

const PROGRAM = fileURLToPath(new URL('../programs/slow-calls.js', import.meta.url));
const LABELS = { loops: '100 plain async loops', dataset: 'A dataset', map: '`pool.map`' };

export const summary = 'slow async calls with a long tail, and calls to a server that limits their rate';

export const workloads = { 'long-tail': ['loops', 'dataset', 'map'], 'rate-limit': ['dataset', 'map'] };

const TIME_OF_CALLS = figureColumn('Median time', 'callSeconds', (seconds) => `${seconds.toFixed(2)} s`);
const RATIO_TO_LOOPS = {
  heading: 'Ratio to the loops',
  cell({ figures }, results) {
    const loops = results.find(({ label }) => label === LABELS.loops);
    return loops && `${(figures.callSeconds / loops.figures.callSeconds).toFixed(2)}×`;
  },
};

const WORKLOADS = {
  'long-tail': {
    calls: 10_000,
    what: 'calls of 20 ms, each 200th of 1 s, 50 at once on each of two threads',
    columns: [TIME_OF_CALLS, RATIO_TO_LOOPS, PEAK_RSS],
  },
  'rate-limit': {
    calls: 2000,
    what: "requests with `rate: '190/s'`, to a server that allows 200 in any second",
    columns: [
      TIME_OF_CALLS,
      figureColumn('Requests a second', 'perSecond', (rate) => rate.toFixed(1)),
      figureColumn('Refused with 429', 'refused', String),
    ],
  },
};

export async function run(entries, settings) {
  const tables = [];
  for (const { workload, contenders } of entries) {
    const { what, columns } = WORKLOADS[workload];
    const calls = Math.max(2, Math.ceil(WORKLOADS[workload].calls * settings.scale));
    const runners = contenders.map((contender) => ({
      label: LABELS[contender],
      command: [
        process.execPath,
        PROGRAM,
        JSON.stringify({ workload, contender, calls, scratch: settings.scratch }),
      ],
    }));
    const title = `${calls.toLocaleString('en')} ${what}`;
    tables.push(raceTable([{ title, results: await race(workload, runners, settings) }], columns));
  }
  return tables.join('\n\n');
}
