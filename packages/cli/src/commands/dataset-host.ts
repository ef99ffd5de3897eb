import {
  ANY_WORK,
  Calls,
  clusterHost,
  type DatasetHost,
  type DatasetOptions,
  defaultThreads,
  heapLimitsFor,
  poolHost,
  ThreadPool,
} from '#workers';
import { clusterOptions } from '../args/cluster-options.js';
import { type Flags, isOnCluster } from '../args/flags.js';

/** What a command's dataset runs on. The command calls `close` when it has ended, in whatever way. */
export function datasetHost(
  flags: Flags,
  { memory }: DatasetOptions,
): { host: DatasetHost; close(): Promise<void> } {
  if (isOnCluster(flags)) {
    const host = clusterHost(clusterOptions(flags));
    return { host, close: () => host.close() };
  }
  const pool = new ThreadPool(flags.count('parallel', 1) ?? defaultThreads(), ANY_WORK, {
    logsToStderr: true,
    resourceLimits: heapLimitsFor(memory),
  });
  const calls = new Calls('pool', pool);
  return { host: poolHost(calls, pool), close: () => calls.close({}) };
}
