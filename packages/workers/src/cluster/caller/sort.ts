import { planClusterBudget } from '../../external-sort/budget.js';
import type { AnyInput } from '../../files/input/inputs.js';
import type { AnyOutput } from '../../files/output/outputs.js';
import type { ResultStats } from '../../results/stats.js';
import { Operation } from '../../runtime/operation.js';
import type { Settings } from '../../sort-file/options.js';
import { sortFile } from '../../sort-file/sort-file.js';
import type { Site } from './client.js';
import { RemoteCrew } from './cluster-executor.js';

/** The sort of files as it is, with another crew and another budget. */
export async function sortOnCluster(
  site: Site,
  outer: Operation,
  input: AnyInput | readonly AnyInput[],
  output: AnyOutput,
  settings: Settings,
): Promise<ResultStats> {
  const { session, lanes } = await site.enter(outer, settings.threads);
  const crew = new RemoteCrew(session);
  const operation = new Operation(crew, [outer.signal]);
  const remote = { ...settings, threads: lanes, planBudget: planClusterBudget };
  const stats = await operation.complete(() => sortFile(operation, input, output, remote));
  return { ...stats, spilledBytes: crew.spilledBytes };
}
