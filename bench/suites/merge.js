import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { BenchError } from '../harness/error.js';
import { findGnu } from '../harness/programs.js';
import { BASELINE, PEAK_RSS, PEAK_TEMP, RANGE, raceTable, ratioColumn, TIME } from '../harness/report.js';
import { CONTENDERS, describeMethod, raceSorts } from '../harness/sort-race.js';
import { workloadFile } from '../workloads/files.js';

export const summary = 'merge the four sorted quarters of `lines` with -m, beside GNU sort';

export const workloads = { 'four-files': ['spillway', 'gnu'] };

const COLUMNS = [TIME, RANGE, ratioColumn(BASELINE), PEAK_RSS, PEAK_TEMP];

export async function run([{ contenders }], settings) {
  const { path } = await workloadFile('lines', settings);
  const quarters = sortQuarters(path, settings.scratch);
  const lineup = contenders.map((name) => {
    const { command, ...rest } = CONTENDERS[name]();
    return {
      ...rest,
      // The probe knows Spillway's temporary files only.
      isProbed: name === 'spillway',
      command: (input, ...args) =>
        command(input, ...args).flatMap((arg) => (arg === input ? ['-m', ...quarters] : arg)),
    };
  });
  const race = await raceSorts('lines', lineup, settings);
  for (const quarter of quarters) rmSync(quarter);
  return `${raceTable([race], COLUMNS)}\n\n${describeMethod(settings)}`;
}

/** Cuts a file in four, has GNU sort sort each part, and returns their paths. */
function sortQuarters(path, folder) {
  const [split, sort] = ['split', 'sort'].map((name) => findGnu(name, 'the package "coreutils"').program);
  const args = ['--number=l/4', '-d', `--filter=${sort} -S1G -o "$FILE"`, path, join(folder, 'quarter-')];
  const { status } = spawnSync(split, args, { env: { ...process.env, LC_ALL: 'C' }, stdio: 'inherit' });
  if (status !== 0) throw new BenchError(`could not cut ${path} into sorted quarters`);
  return [0, 1, 2, 3].map((index) => join(folder, `quarter-0${index}`));
}
