import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { BenchError } from './harness/error.js';
import { parseOptions, usage } from './harness/options.js';
import { describeMachine } from './harness/report.js';
import { loadSuites, select } from './harness/suites.js';

/** A folder for outputs and spills. They run to gigabytes, so it goes even on Ctrl-C. */
function createScratch(dir) {
  mkdirSync(dir, { recursive: true });
  const scratch = mkdtempSync(join(dir, 'run-'));
  process.once('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
  return scratch;
}

async function main() {
  const suites = await loadSuites();
  const { help, names, only, ...options } = parseOptions(process.argv.slice(2));
  if (help) return console.log(usage(suites));

  const selection = select(suites, names, only);
  const settings = { ...options, scratch: createScratch(options.dir) };
  for (const { suite, entries } of selection) {
    console.log(`\n## ${suite.name}\n\n${await suite.run(entries, settings)}`);
  }
  console.log(`\n${describeMachine()}`);
}

try {
  await main();
} catch (error) {
  if (!(error instanceof BenchError)) throw error;
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
}
