import { ANY_WORK, Calls, type DatasetHost, defaultThreads, poolHost, ThreadPool } from '#workers';
import { type Flags, isOnCluster } from '../args/flags.js';
import { usageError } from '../terminal/messages.js';

/** What a command's dataset runs on. The command calls `close` when it has ended, in whatever way. */
export function datasetHost(flags: Flags): { host: DatasetHost; close(): Promise<void> } {
  if (isOnCluster(flags)) throw usageError('Only spillway sort runs on a cluster');
  const pool = new ThreadPool(flags.count('parallel', 1) ?? defaultThreads(), ANY_WORK, {
    logsToStderr: true,
  });
  const calls = new Calls('pool', pool);
  return { host: poolHost(calls, pool), close: () => calls.close({}) };
}
