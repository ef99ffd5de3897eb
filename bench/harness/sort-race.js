// Races programs that sort a file, for the suites `files`, `shapes`, `orders` and `scaling`.

import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { doublesReader } from '../verify/doubles.js';
import { CSV, FLOATS, JSONL, LINES, SIZES, textReader, VERSIONS } from '../verify/text.js';
import { Verifier } from '../verify/verifier.js';
import { workloadFile } from '../workloads/files.js';
import { findGnu, installPeer } from './programs.js';
import { race } from './race.js';
import { BASELINE } from './report.js';

export const THREADS = 2;
export const MEMORY_MIB = 256;

const AS_LINES = { format: 'lines', by: [], gnuKeys: [], reader: textReader(LINES) };
const withFlag = (flag, order) => ({
  ...AS_LINES,
  flags: [flag],
  gnuKeys: [flag],
  reader: textReader(order),
});

/** How each other workload is sorted. The peers and the verifier spell out the same keys in their own terms. */
const SORTS = {
  csv: {
    format: 'csv',
    by: ['city', 'amount:number:desc'],
    // GNU sort knows nothing of quotes. It copes here because only the last column has any.
    gnuKeys: ['--stable', '-t,', '-k2,2', '-k3,3nr'],
    reader: textReader(CSV),
  },
  jsonl: { format: 'jsonl', by: ['amount'], reader: textReader(JSONL) },
  f64: { format: 'f64', by: [], reader: doublesReader },
  versions: withFlag('-V', VERSIONS),
  sizes: withFlag('-h', SIZES),
  floats: withFlag('-g', FLOATS),
};

const node = (script) => [process.execPath, fileURLToPath(new URL(script, import.meta.url))];

// biome-ignore lint/suspicious/noTemplateCurlyInString: it is the shell's
const BETWEEN_PIPES = ['bash', '-o', 'pipefail', '-c', 'cat "$1" | "${@:3}" | cat > "$2"', 'bash'];

/** Functions, so that only the contenders that were selected have to be found or installed. */
export const CONTENDERS = {
  spillway: ({ threads = THREADS, mebibytes = MEMORY_MIB, isPiped, ...rest } = {}) => ({
    label: BASELINE,
    ...rest,
    command: (input, output, { format, by, flags = [] }) => [
      ...(isPiped ? [...BETWEEN_PIPES, input, output] : []),
      ...node('../../bin/spillway.js'),
      ...[
        'sort',
        ...(isPiped ? [] : [input, '-o', output]),
        '--parallel',
        `${threads}`,
        '-S',
        `${mebibytes}M`,
      ],
      ...['--format', format, ...flags, ...by.flatMap((key) => ['--by', key])],
    ],
  }),

  gnu() {
    const { program, version } = findGnu('sort', 'the package "coreutils", or leave it out with --only');
    const limits = [`-S${MEMORY_MIB}M`, `--parallel=${THREADS}`];
    return {
      label: `GNU sort ${version}`,
      command: (input, output, { gnuKeys }) => [program, ...limits, ...gnuKeys, '-o', output, input],
      allowances: { sortsHeader: true },
    };
  },

  duckdb() {
    const version = installPeer('@duckdb/node-api');
    const limits = [`${THREADS}`, `${MEMORY_MIB}MiB`];
    return {
      label: `DuckDB ${version}`,
      command: (input, output, { format }) => [
        ...node('../peers/duckdb.js'),
        format,
        input,
        output,
        ...limits,
      ],
      allowances: { unstable: true, retyped: true },
    };
  },

  'typed-array': () => ({
    label: 'Float64Array.sort, in memory',
    command: (input, output) => [...node('../peers/typed-array.js'), input, output],
  }),

  pipe: () => ({
    label: 'Floor: copy through a pipe',
    // Node's own pipes are sockets, so a shell makes this one. The paths reach it as arguments.
    command: (input, output) => ['sh', '-c', 'cat "$1" | cat > "$2"', 'sh', input, output],
    allowances: { unsorted: true },
  }),
};

/** Races each entry's contenders on the workload of its name. */
export async function raceEntries(entries, settings) {
  // A missing peer should stop the run now, not after minutes of measuring.
  const lineups = entries.map(({ contenders }) => contenders.map((name) => CONTENDERS[name]()));
  const races = [];
  for (const [index, { workload }] of entries.entries())
    races.push(await raceSorts(workload, lineups[index], settings));
  return races;
}

export const describeMethod = ({ rounds, seed }) =>
  `${THREADS} threads, ${MEMORY_MIB} MiB, seed ${seed}, median of ${rounds}, every output verified.`;

export async function raceSorts(workload, contenders, settings) {
  const sort = SORTS[workload] ?? AS_LINES;
  const { path: input, rows } = await workloadFile(workload, settings);
  const output = join(settings.scratch, 'output');
  const verifier = new Verifier(input, sort.reader);
  const runners = contenders.map(({ command, allowances, ...rest }) => ({
    command: command(input, output, sort),
    async finish() {
      await verifier.verify(output, allowances);
      // Otherwise the next contender would pay for freeing this file.
      rmSync(output);
    },
    ...rest,
  }));

  const megabytes = Math.round(statSync(input).size / 1e6);
  const title = `\`${workload}\`, ${rows.toLocaleString('en')} rows, ${megabytes.toLocaleString('en')} MB`;
  return { title, results: await race(workload, runners, settings) };
}
