import { sortFile } from '../../dataset/sort-file.js';
import type { ResultStats } from '../../results/stats.js';
import type { Operation } from '../../runtime/operation.js';
import type { Settings } from '../../sort-file/options.js';
import type { AnyInput } from '../../storage/input/inputs.js';
import type { AnyOutput } from '../../storage/output/outputs.js';
import type { ClusterClient } from './client.js';
import { ClusterExecutor } from './cluster-executor.js';

/**
 * Runs the same coordinator as a local `sortFile`, with the cluster as its executor and a budget for each remote
 * thread.
 */
export async function sortOnCluster(
  client: ClusterClient,
  outer: Operation,
  input: AnyInput | readonly AnyInput[],
  output: AnyOutput,
  settings: Settings,
): Promise<ResultStats> {
  const { session, threads } = await client.enter(outer, settings.threads);
  const operation = outer.child(new ClusterExecutor(session));
  const remote = { ...settings, threads, expectsOrder: false };
  return operation.complete(() => sortFile(operation, input, output, remote));
}
