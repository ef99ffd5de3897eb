import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { DEFAULT_SEED } from '../workloads/files.js';
import { BenchError } from './error.js';

const FLAGS = {
  only: { type: 'string' },
  rounds: { type: 'string', default: '3' },
  scale: { type: 'string', default: '1' },
  seed: { type: 'string', default: `${DEFAULT_SEED}` },
  idle: { type: 'string', default: '0' },
  dir: { type: 'string', default: join(tmpdir(), 'spillway-bench') },
  against: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
};

export function usage(suites) {
  const listing = suites.flatMap(({ name, summary, workloads }) => [
    `  ${name}: ${summary}`,
    ...Object.entries(workloads).map(
      ([workload, contenders]) => `    ${workload.padEnd(21)}${contenders.join(', ')}`,
    ),
  ]);
  return `Usage: npm run bench -- [SUITE|WORKLOAD]... [options]

Runs the named suites and workloads, or all of them. Tables go to stdout, progress to stderr.

Options:
  --only A,B    Run only these contenders
  --rounds N    Timed runs of each contender (default ${FLAGS.rounds.default})
  --scale X     Multiply the number of rows, as in --scale 0.01
  --seed N      Generate other input files (default ${FLAGS.seed.default})
  --idle S      Wait S seconds before each run. A virtual machine may return its free memory to the
                host meanwhile, and programs then pay to touch it again
  --dir PATH    Where inputs are cached and outputs written (default ${FLAGS.dir.default})
  --against DIR Run another built checkout of Spillway too, in the sorts of text and numbers and in
                the datasets
  -h, --help    Print this text

Suites, with their workloads and contenders:
${listing.join('\n')}`;
}

export function parseOptions(args) {
  const { values, positionals } = parseFlags(args);
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) {
    throw new BenchError(`--rounds must be a whole number above 0, got "${values.rounds}"`);
  }
  const scale = Number(values.scale);
  if (!Number.isFinite(scale) || scale <= 0) {
    throw new BenchError(`--scale must be a number above 0, got "${values.scale}"`);
  }
  const seed = Number(values.seed);
  if (!/^\d+$/.test(values.seed) || seed >= 2 ** 32) {
    throw new BenchError(`--seed must be a whole number below 2^32, got "${values.seed}"`);
  }
  const idle = Number(values.idle);
  if (!Number.isFinite(idle) || idle < 0) {
    throw new BenchError(`--idle must be a number of seconds, got "${values.idle}"`);
  }
  const only = values.only?.split(',') ?? [];
  const against = values.against && resolve(values.against);
  if (against !== undefined && !existsSync(join(against, 'dist/index.js'))) {
    throw new BenchError(
      `--against must be a checkout of Spillway with dist/ built, got "${values.against}"`,
    );
  }
  const dir = resolve(values.dir);
  return { help: values.help, names: positionals, only, rounds, scale, seed, idle, dir, against };
}

function parseFlags(args) {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new BenchError(error.message);
  }
}
