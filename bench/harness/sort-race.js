// Races programs that sort a file, for every suite that does so.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { doublesReader } from '../verify/doubles.js';
import { CSV, FLOATS, GERMAN, JSONL, LINES, SIZES, textReader, VERSIONS } from '../verify/text.js';
import { Verifier } from '../verify/verifier.js';
import { workloadFile } from '../workloads/files.js';
import { OWN_CHECKOUT, withOtherCheckout } from './checkouts.js';
import { findGnu, findPeer, findPythonPeer, installPeer } from './programs.js';
import { race } from './race.js';
import { BASELINE, describeInput } from './report.js';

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
  names: { ...AS_LINES, reader: textReader(GERMAN) },
  f64: { format: 'f64', by: [], reader: doublesReader },
  versions: withFlag('-V', VERSIONS),
  sizes: withFlag('-h', SIZES),
  floats: withFlag('-g', FLOATS),
};

const pathOf = (script) => fileURLToPath(new URL(script, import.meta.url));
const node = (script) => [process.execPath, pathOf(script)];

// What any sort that spills has to do. `cp` and `cat` may share the blocks instead of copying them.
const COPY_TWICE = `
  dd if="$1" of="$2.spill" bs=1048576 2>/dev/null &&
  dd if="$2.spill" of="$2" bs=1048576 2>/dev/null &&
  rm "$2.spill"`;

// biome-ignore lint/suspicious/noTemplateCurlyInString: it is the shell's
const BETWEEN_PIPES = ['bash', '-o', 'pipefail', '-c', 'cat "$1" | "${@:3}" | cat > "$2"', 'bash'];

const librarySort = (call, label) => ({
  label,
  checkout: OWN_CHECKOUT,
  command: (input, output, { format, by }, checkout) => [
    ...node('../programs/datasets/sort.js'),
    ...[checkout, call, input, output, `${THREADS}`, `${MEMORY_MIB}MiB`, format, ...by],
  ],
});

/**
 * Functions, so that only the contenders that were selected have to be found or installed.
 * An optional one that is not installed gives { missing }, a sentence that says how to get it.
 */
export const CONTENDERS = {
  spillway: ({ threads = THREADS, mebibytes = MEMORY_MIB, isPiped, ...rest } = {}) => ({
    label: BASELINE,
    checkout: OWN_CHECKOUT,
    ...rest,
    command: (input, output, { format, by, flags = [] }, checkout = OWN_CHECKOUT) => [
      ...(isPiped ? [...BETWEEN_PIPES, input, output] : []),
      process.execPath,
      join(checkout, 'bin/spillway.js'),
      ...[
        'sort',
        ...(isPiped ? [] : [input, '-o', output]),
        '--parallel',
        `${threads}`,
        '-S',
        `${mebibytes * 1024}K`,
      ],
      ...['--format', format, ...flags, ...by.flatMap((key) => ['--by', key])],
    ],
  }),

  sortFile: () => librarySort('sortFile', BASELINE),
  'in-piscina': () => librarySort('piscina', '`new Pool({ piscina })`'),
  dataset: () => librarySort('dataset', '`dataset(file).sort(by).write(out)`'),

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

  clickhouse() {
    const version = findPeer('chdb');
    if (!version) return { missing: 'ClickHouse is left out: run `npm install --no-save chdb` in bench/.' };
    const limits = [`${THREADS}`, `${MEMORY_MIB * 2 ** 20}`];
    return {
      label: `ClickHouse, chdb ${version}`,
      command: (input, output, { format }) => [
        ...node('../peers/clickhouse.js'),
        format,
        input,
        output,
        ...limits,
      ],
      allowances: { unstable: true, quotesText: true },
    };
  },

  polars() {
    const version = findPythonPeer('polars');
    if (!version) return { missing: 'Polars is left out: run `python3 -m pip install polars`.' };
    return {
      label: `Polars ${version}, no budget`,
      command: (input, output, { format }) => [
        'python3',
        pathOf('../peers/polars-sort.py'),
        format,
        input,
        output,
        `${THREADS}`,
      ],
      allowances: { unstable: true, retyped: true },
    };
  },

  floor: () => ({
    label: 'Floor: copy twice',
    command: (input, output) => ['sh', '-c', COPY_TWICE, 'sh', input, output],
    allowances: { unsorted: true },
  }),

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
  for (const missing of new Set(lineups.flat().flatMap(({ missing }) => missing ?? []))) console.log(missing);
  const races = [];
  for (const [index, { workload }] of entries.entries()) {
    const present = lineups[index].filter(({ missing }) => !missing);
    if (present.length > 0) races.push(await raceSorts(workload, present, settings));
  }
  return races;
}

export const describeMethod = ({ rounds, seed }) =>
  `${THREADS} threads, ${MEMORY_MIB} MiB, seed ${seed}, median of ${rounds}, every output verified.`;

/** By input, so that an output which passed in one race is known by its digest in the next. */
const verifiers = new Map();

export async function raceSorts(workload, contenders, settings) {
  const sort = SORTS[workload] ?? AS_LINES;
  const { path: input, rows } = await workloadFile(workload, settings);
  const output = join(settings.scratch, 'output');
  if (!verifiers.has(input)) verifiers.set(input, new Verifier(input, sort.reader));
  const verifier = verifiers.get(input);
  const runners = withOtherCheckout(contenders, settings).map(
    ({ command, allowances, checkout, ...rest }) => ({
      command: command(input, output, sort, checkout),
      async finish() {
        await verifier.verify(output, allowances);
        // Otherwise the next contender would pay for freeing this file.
        rmSync(output);
      },
      ...rest,
    }),
  );

  return {
    title: describeInput(workload, { path: input, rows }),
    results: await race(workload, runners, settings),
  };
}
