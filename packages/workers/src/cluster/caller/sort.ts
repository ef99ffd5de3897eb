import { Operation } from '../../pool/operation.js';
import { planClusterBudget } from '../../sort/budget.js';
import type { ResultStats } from '../../sort/stats.js';
import type { AnyInput } from '../../sort-file/input/inputs.js';
import type { Settings } from '../../sort-file/options.js';
import type { AnyOutput } from '../../sort-file/output/outputs.js';
import { sortFile } from '../../sort-file/sort-file.js';
import { RemoteCrew } from './remote-crew.js';
import type { Site } from './site.js';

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
