import { availableParallelism } from 'node:os';
import {
  Crew,
  checkFile,
  checkSortFileOptions,
  codeOf,
  Disorder,
  descriptorStream,
  type FileInput,
  Operation,
  type Settings,
  Site,
  type SortProgress,
  sortFile,
  sortOnCluster,
} from '#workers';
import { Flags } from './flags.js';
import { describeStats, EXIT_DISORDER, say, usageError } from './messages.js';
import { ProgressBar } from './progress-bar.js';
import { interruptibly } from './signals.js';
import { sortExtras, sortOptions } from './sort-options.js';
import { standardInput } from './standard-input.js';
import { clusterOptions } from './worker-command.js';

const STDOUT = 1;

/** Returns the exit status. */
export async function sortCommand(args: string[]): Promise<number> {
  const flags = new Flags(args);
  const options = sortOptions(flags);
  const crew = new Crew(options.threads ?? availableParallelism());
  const bar = new ProgressBar();
  const showsProgress = !flags.has('no-progress') && (flags.has('progress') || process.stderr.isTTY);
  const onProgress = (progress: SortProgress): void => {
    // The records themselves show progress on a terminal, and a bar would be mixed in with them.
    if (progress.phase === 'write' && !flags.has('output') && process.stdout.isTTY) bar.clear();
    else if (showsProgress) bar.update(progress);
  };
  const onHint = (hint: string): void => say(`hint: ${hint}`);
  const settings = checkSortFileOptions(
    { ...options, onProgress },
    isOnCluster(flags) ? Number.MAX_SAFE_INTEGER : crew.size,
    {
      ...sortExtras(flags),
      onHint,
    },
  );

  const perform = flags.has('check') || flags.has('check-quietly') ? check : sort;
  const { status, messages } = await interruptibly((signal) => {
    const operation = new Operation(crew, [signal]);
    return perform(operation, flags, settings).finally(() => bar.clear());
  });
  for (const message of messages) say(message);
  return status;
}

interface Outcome {
  readonly status: number;
  readonly messages: readonly string[];
}

function isOnCluster(flags: Flags): boolean {
  return flags.has('redis') || flags.has('shared-dir') || flags.has('queue');
}

function inputsOf({ files }: Flags, operation: Operation): FileInput[] {
  const names = files.length > 0 ? files : ['-'];
  // Standard input is empty the second time.
  return names.flatMap((name, index): FileInput[] =>
    name !== '-' ? [name] : index === names.indexOf('-') ? [standardInput(operation)] : [],
  );
}

async function sort(operation: Operation, flags: Flags, settings: Settings): Promise<Outcome> {
  const path = flags.only('output');
  const start = Date.now();
  const site = isOnCluster(flags) ? new Site(clusterOptions(flags)) : undefined;
  try {
    const stats = await operation.complete(() => {
      const [inputs, output] = [inputsOf(flags, operation), path ?? descriptorStream(STDOUT)];
      return site
        ? sortOnCluster(site, operation, inputs, output, settings)
        : sortFile(operation, inputs, output, settings);
    });
    const summary = flags.has('stats') ? [describeStats(stats, (Date.now() - start) / 1000)] : [];
    return {
      status: 0,
      messages: [...stats.warnings.map(({ message }) => `warning: ${message}`), ...summary],
    };
  } catch (error) {
    // A reader such as `head` has all that it wants.
    if (path === undefined && codeOf((error as Error).cause) === 'EPIPE') return { status: 0, messages: [] };
    throw error;
  } finally {
    await site?.close();
  }
}

async function check(operation: Operation, flags: Flags, settings: Settings): Promise<Outcome> {
  if (isOnCluster(flags)) throw usageError('-c runs on this machine, so it cannot be used with --redis');
  if (flags.files.length > 1) throw usageError('-c checks one file at a time');
  if (flags.has('output') || flags.has('limit'))
    throw usageError('-c writes nothing, so it cannot be used with -o or --limit');
  const isQuiet = flags.has('check-quietly');
  try {
    const warnings = await operation.complete(() =>
      checkFile(operation, inputsOf(flags, operation)[0] as FileInput, settings),
    );
    return { status: 0, messages: isQuiet ? [] : warnings.map(({ message }) => `warning: ${message}`) };
  } catch (thrown) {
    if (!(thrown instanceof Disorder)) throw thrown;
    return {
      status: EXIT_DISORDER,
      messages: isQuiet ? [] : [`${thrown.file}:${thrown.line}: disorder: ${thrown.text}`],
    };
  }
}
