import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { BenchError } from '../harness/error.js';
import { raceTable } from '../harness/report.js';
import { CONTENDERS, describeMethod, raceSorts } from '../harness/sort-race.js';

export const summary = 'sort accented names in German order, beside GNU sort and DuckDB in the same locale';

export const workloads = { names: ['spillway', 'gnu', 'duckdb'] };

const GNU_LOCALE = 'de_DE.UTF-8';

/** Each contender of the other suites, told to sort in German. */
const IN_GERMAN = {
  spillway() {
    const { command, ...rest } = CONTENDERS.spillway();
    return { ...rest, command: (...args) => [...command(...args), '--locale', 'de'] };
  },

  gnu({ scratch }) {
    // Compiled here, so that the locale need not be installed.
    const { status } = spawnSync('localedef', ['-i', 'de_DE', '-f', 'UTF-8', join(scratch, GNU_LOCALE)]);
    if (status !== 0)
      throw new BenchError(`localedef could not build ${GNU_LOCALE}; install the package "locales"`);
    const { command, label } = CONTENDERS.gnu();
    return {
      label,
      command: (...args) => ['env', `LOCPATH=${scratch}`, `LC_ALL=${GNU_LOCALE}`, ...command(...args)],
      // glibc's German is not quite ICU's, so only the records are verified.
      allowances: { unsorted: true },
    };
  },

  duckdb() {
    const { command, ...rest } = CONTENDERS.duckdb();
    return { ...rest, command: (input, output) => command(input, output, { format: 'german' }) };
  },
};

export async function run([{ workload, contenders }], settings) {
  const lineup = contenders.map((name) => IN_GERMAN[name](settings));
  const note = "GNU sort follows glibc's rules, so its records are verified but their order is not.";
  return `${raceTable([await raceSorts(workload, lineup, settings)])}\n\n${describeMethod(settings)} ${note}`;
}
