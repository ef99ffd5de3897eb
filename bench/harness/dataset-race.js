// Races programs that transform, group, join or de-duplicate a file.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AnswerVerifier } from '../verify/answer-verifier.js';
import { workloadFile } from '../workloads/files.js';
import { findGnu, installPeer } from './programs.js';
import { race } from './race.js';
import { BASELINE, describeInput } from './report.js';
import { MEMORY_MIB, THREADS } from './sort-race.js';

/** The files that each workload reads, and its peers. */
export const DATASET_WORKLOADS = {
  'transform-jsonl': { files: ['jsonl'], peers: ['readline', 'duckdb'] },
  // Half of the file, for as many rows as `jsonl` has.
  'transform-csv': { files: ['csv'], share: 0.5, peers: ['csv-parse', 'duckdb'] },
  'group-city': { files: ['csv'], peers: ['duckdb'] },
  'group-note': { files: ['csv'], peers: ['duckdb'] },
  join: { files: ['csv', 'customers'], peers: ['duckdb'] },
  'group-urls': { files: ['urls'], peers: ['gnu'] },
  distinct: { files: ['urls'], peers: ['awk'] },
};

const program = (name) => [
  process.execPath,
  fileURLToPath(new URL(`../programs/datasets/${name}.js`, import.meta.url)),
];
const engine = (name) => (workload, inputs, output) => [
  ...program(name),
  workload,
  output,
  `${THREADS}`,
  `${MEMORY_MIB}MiB`,
  ...inputs,
];
const loop = (name) => (_, inputs, output) => [...program(name), ...inputs, output];
/** The paths reach the script as $1 and $2. */
const shell = (script) => (_, inputs, output) => [
  'bash',
  '-o',
  'pipefail',
  '-c',
  script,
  'bash',
  ...inputs,
  output,
];

/** Functions, so that only the contenders that were selected have to be found or installed. */
export const DATASET_CONTENDERS = {
  spillway: () => ({ label: BASELINE, command: engine('spillway') }),
  duckdb: () => ({
    label: `DuckDB ${installPeer('@duckdb/node-api')}`,
    command: engine('duckdb'),
    allowances: { unordered: true },
  }),
  readline: () => ({ label: 'A loop over readline', command: loop('readline') }),
  'csv-parse': () => ({
    label: `csv-parse ${installPeer('csv-parse')}, csv-stringify ${installPeer('csv-stringify')}`,
    command: loop('csv-parse'),
  }),
  gnu() {
    const { program: sort, version } = findGnu(
      'sort',
      'the package "coreutils", or leave it out with --only',
    );
    return {
      label: `GNU sort ${version} and \`uniq -c\``,
      command: shell(`${sort} -S${MEMORY_MIB}M --parallel=${THREADS} "$1" | uniq -c > "$2"`),
      allowances: { headless: true },
    };
  },
  awk: () => ({ label: "`awk '!seen[$0]++'`", command: shell(`awk '!seen[$0]++' "$1" > "$2"`) }),
};

export async function raceDataset(workload, contenders, settings) {
  const { files, share = 1 } = DATASET_WORKLOADS[workload];
  const inputs = [];
  for (const kind of files)
    inputs.push(await workloadFile(kind, { ...settings, scale: settings.scale * share }));
  const paths = inputs.map(({ path }) => path);
  const output = join(settings.scratch, 'output');
  const verifier = new AnswerVerifier(workload, inputs);
  const runners = contenders.map(({ label, command, allowances }) => ({
    label,
    command: command(workload, paths, output),
    async finish() {
      await verifier.verify(output, allowances);
      rmSync(output);
    },
  }));
  return { title: describeInput(workload, inputs[0]), results: await race(workload, runners, settings) };
}
