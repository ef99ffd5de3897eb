import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withClusters } from '../harness/cluster.js';
import { race } from '../harness/race.js';
import { figureColumn, PEAK_RSS, raceTable, ratioColumn, TIME } from '../harness/report.js';
import { CONTENDERS, describeMethod, raceSorts } from '../harness/sort-race.js';
import { partsVerifier } from '../verify/parts.js';
import { workloadFile } from '../workloads/files.js';
import { Records } from '../workloads/records.js';

const PROGRAM = fileURLToPath(new URL('../programs/cluster/dataset.js', import.meta.url));
const [POOL, ONE_WORKER, TWO_WORKERS] = ['A pool of two threads', 'One worker', 'Two workers'];
const CHUNKS = 10_000;
const CHUNK_ROWS = 100;

export const summary = 'sort, map and group on one-thread workers through Redis, beside a pool';
export const workloads = Object.fromEntries(
  ['overhead', 'remote-map', 'remote-group', 'planner'].map((name) => [name, ['spillway']]),
);

const inSeconds = (seconds) => `${seconds.toFixed(2)} s`;
const inMegabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

const COLUMNS = [
  TIME,
  { ...ratioColumn(POOL), heading: 'Ratio to the pool' },
  { ...ratioColumn(ONE_WORKER), heading: 'Ratio to one worker' },
  figureColumn('Of it the call', 'callSeconds', inSeconds),
  figureColumn("Workers' CPU", 'workersCpu', inSeconds),
  figureColumn("Caller's CPU", 'callerCpu', inSeconds),
  figureColumn('Caller read', 'callerRead', inMegabytes),
  figureColumn('Caller wrote', 'callerWritten', inMegabytes),
  PEAK_RSS,
];

export async function run(entries, settings) {
  if (spawnSync('redis-server', ['--version']).status !== 0)
    return 'Skipped: redis-server is not on the PATH.';
  return withClusters([1, 2], settings, async ([one, two]) => {
    const [tables, races] = [[], []];
    for (const { workload } of entries) {
      if (workload === 'overhead') tables.push(await raceSort(two, settings));
      else races.push(await racePlan(workload.replace('remote-', ''), one, two, settings));
    }
    if (races.length > 0) tables.push(raceTable(races, COLUMNS));
    return `${tables.join('\n\n')}\n\nWorkers have one thread each, and are running already. RSS is the caller's alone.`;
  });
}

async function raceSort({ flags }, settings) {
  // Four tasks at once is what a caller chooses for two threads.
  const { command } = CONTENDERS.spillway({ threads: 4 });
  const remote = { label: TWO_WORKERS, command: (...args) => [...command(...args), ...flags] };
  const sorts = await raceSorts('lines', [CONTENDERS.spillway(), remote], settings);
  return `${raceTable([sorts])}\n\n${describeMethod(settings)}`;
}

async function racePlan(plan, one, two, settings) {
  const { input, title } = await (plan === 'planner' ? smallFiles(settings) : table(plan, settings));
  const output = join(settings.scratch, 'parts');
  const verify = await partsVerifier(plan, input);
  const runner = (label, where) => ({
    label,
    command: [process.execPath, PROGRAM, JSON.stringify({ plan, input, output, ...where })],
    finish: () => verify(output).finally(() => rmSync(output, { recursive: true })),
  });
  const onWorkers = (label, { options, pids }) => runner(label, { cluster: options, pids });
  const runners = [
    runner(POOL, { threads: 2 }),
    ...(plan === 'planner' ? [] : [onWorkers(ONE_WORKER, one)]),
    onWorkers(TWO_WORKERS, two),
  ];
  return { title, results: await race(title, runners, settings) };
}

/** `group` is so quick that it reads the file several times, to outweigh the start of the caller. */
async function table(plan, settings) {
  const [share, copies] = plan === 'map' ? [0.025, 1] : [1, 4];
  const { path } = await workloadFile('csv', { ...settings, scale: settings.scale * share });
  return {
    input: Array(copies).fill(path),
    title: `\`${plan}\` of ${inMegabytes(statSync(path).size * copies)}`,
  };
}

/** Each file is a chunk, so the time goes to planning and to Redis. */
function smallFiles({ scale, seed, scratch }) {
  const [input, records] = [join(scratch, 'chunks'), new Records(seed)];
  const count = Math.ceil(CHUNKS * scale);
  mkdirSync(input);
  for (let file = 0; file < count; file++) {
    const lines = Array.from(
      { length: CHUNK_ROWS },
      (_, row) => `${records.line(file * CHUNK_ROWS + row)}\n`,
    );
    writeFileSync(join(input, `${file}.txt`), lines.join(''));
  }
  return { input, title: `\`sort\` of ${count.toLocaleString('en')} chunks` };
}
