// What the commands for datasets share: inputs, output, progress, signals and messages.

import { formatSize } from '#core/base';
import {
  type AnyOutput,
  type Dataset,
  type DatasetExtras,
  type DatasetStats,
  descriptorStream,
  explainWrite,
  openDataset,
  type SortProgress,
} from '#workers';
import { datasetOptions, writeOptions } from '../args/dataset-options.js';
import { type FlagName, type Flags, isOnCluster, showsProgress } from '../args/flags.js';
import { inputNames } from '../args/input-names.js';
import { describeStats, say, warningsOf } from '../terminal/messages.js';
import { ProgressBar } from '../terminal/progress-bar.js';
import { interruptibly } from '../terminal/signals.js';
import { inputsOf } from '../terminal/standard-input.js';
import {
  isReaderGone,
  keepPipesBlocking,
  mayReachTerminal,
  outputDescriptor,
  outputTo,
} from '../terminal/standard-output.js';
import { datasetHost } from './dataset-host.js';

/** Makes a dataset of these inputs, with the options that the flags give. */
type Open = (names: readonly string[], extras?: DatasetExtras) => Dataset<unknown>;

export interface DatasetCommand {
  /** Its flags, beside those that all of these commands take. */
  readonly flags: readonly FlagName[];
  readonly writesWhileReading?: boolean;
  plan(flags: Flags, names: readonly string[], open: Open): Dataset<unknown>;
}

export async function runDataset(command: DatasetCommand, flags: Flags): Promise<void> {
  const path = flags.only('output');
  const fd = outputDescriptor(path);
  // With no file to remove, a signal ends the process at once, even while a reader holds up its output. Otherwise
  // this thread has to stay free to clear up, so it must not block in a write.
  const leavesFiles = fd === undefined || flags.has('rejects') || isOnCluster(flags);
  if (fd === undefined || !leavesFiles) keepPipesBlocking();
  const output =
    fd === undefined ? (path as string) : leavesFiles ? descriptorStream(fd) : outputTo(fd, path);

  const names = await inputNames(flags);
  const start = Date.now();
  const perform = (signal?: AbortSignal): Promise<DatasetStats | string> =>
    write(command, flags, names, output, mayReachTerminal(fd), signal);
  try {
    const stats = await (leavesFiles ? interruptibly(perform) : perform());
    if (typeof stats === 'string') process.stdout.on('error', () => {}).write(`${stats}\n`);
    else report(stats, flags, (Date.now() - start) / 1000);
  } catch (error) {
    if (!isReaderGone(error, fd)) throw error;
  }
}

/** Under --explain nothing is written, and it returns the plan. */
async function write(
  command: DatasetCommand,
  flags: Flags,
  names: readonly string[],
  output: AnyOutput,
  mayMix: boolean,
  signal: AbortSignal | undefined,
): Promise<DatasetStats | string> {
  const bar = new ProgressBar('reading');
  const onProgress = (progress: SortProgress): void => {
    if (mayMix && (progress.phase === 'write' || command.writesWhileReading)) bar.clear();
    else if (showsProgress(flags)) bar.update(progress);
  };
  const options = { ...datasetOptions(flags), onProgress, signal };
  const shared = { zeroTerminated: flags.has('zero-terminated'), maxFanIn: flags.count('batch-size', 2) };
  const { host, close } = datasetHost(flags, options);
  const cleanups: (() => unknown)[] = [() => bar.clear()];
  const scope = { defer: (cleanup: () => unknown): void => void cleanups.push(cleanup) };
  const open: Open = (inputs, extras) =>
    openDataset(host, inputsOf(inputs, scope), options, { ...shared, ...extras });
  try {
    const rows = command.plan(flags, names, open).limit(flags.count('limit', 0) ?? Infinity);
    if (flags.has('explain')) return await explainWrite(rows, output, writeOptions(flags));
    // `write` takes a descriptor too, though only the command can make one.
    return await rows.write(output as string, writeOptions(flags));
  } finally {
    for (const cleanup of cleanups) cleanup();
    await close();
  }
}

function report(stats: DatasetStats, flags: Flags, seconds: number): void {
  const { warnings, rejected } = stats;
  warningsOf(warnings).forEach(say);
  if (rejected > 0)
    say(
      `warning: ${rejected} ${rejected === 1 ? 'row was' : 'rows were'} rejected. See ${flags.only('rejects')}.`,
    );
  if (!flags.has('stats')) return;
  say(describeStats(stats, seconds));
  for (const { name, rows, ms, spilledBytes } of stats.steps)
    say(
      `${name}: ${rows} ${rows === 1 ? 'row' : 'rows'}, ${Math.round(ms)} ms in threads, ${formatSize(spilledBytes)} spilled`,
    );
}
