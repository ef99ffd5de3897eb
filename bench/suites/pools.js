import { fileURLToPath } from 'node:url';
import { OWN_CHECKOUT } from '../harness/checkouts.js';
import { race } from '../harness/race.js';
import { BASELINE, figureColumn, PEAK_RSS, raceTable, TIME } from '../harness/report.js';
import { CONTENDERS, describeMethod, raceSorts, THREADS } from '../harness/sort-race.js';

const PROGRAM = fileURLToPath(new URL('../programs/busy-pool.js', import.meta.url));

export const summary = 'a file sort in a Piscina, and many calls at once on one pool';

const runner = (label, settings) => ({
  label,
  command: [
    process.execPath,
    PROGRAM,
    JSON.stringify({ checkout: OWN_CHECKOUT, threads: THREADS, ...settings }),
  ],
});
const inMilliseconds = (milliseconds) => `${Math.round(milliseconds)} ms`;

const WORKLOADS = {
  async 'sort-in-piscina'(_, settings) {
    const races = [];
    for (const file of ['lines', 'csv'])
      races.push(await raceSorts(file, [CONTENDERS.sortFile(), CONTENDERS['in-piscina']()], settings));
    return `${raceTable(races)}\n\n${describeMethod(settings)}`;
  },

  async 'twenty-sorts'(workload, settings) {
    const rows = Math.ceil(100_000 * settings.scale);
    const runners = [
      runner(BASELINE, { workload, rows }),
      runner('A pool with 256 MiB', { workload, rows, memory: '256MiB' }),
    ];
    const title = `Twenty sorts of ${rows.toLocaleString('en')} rows at once`;
    return raceTable(
      [{ title, results: await race(workload, runners, settings) }],
      [
        { ...TIME, heading: 'Time, with 5 idle seconds' },
        PEAK_RSS,
        figureColumn('RSS after them', 'idleMebibytes', (mebibytes) => `${Math.round(mebibytes)} MiB`),
      ],
    );
  },

  async 'small-beside-large'(workload, settings) {
    const results = await race(workload, [runner(BASELINE, { workload })], settings);
    return raceTable(
      [{ title: 'A dataset of 200 rows', results }],
      [
        figureColumn('Alone', 'aloneMs', inMilliseconds),
        figureColumn('Beside a large one with a slow function', 'besideMs', inMilliseconds),
      ],
    );
  },
};

export const workloads = Object.fromEntries(Object.keys(WORKLOADS).map((name) => [name, ['spillway']]));

export async function run(entries, settings) {
  const tables = [];
  for (const { workload } of entries) tables.push(await WORKLOADS[workload](workload, settings));
  return tables.join('\n\n');
}
