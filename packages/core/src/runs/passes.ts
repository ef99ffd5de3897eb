import type { Run } from './run.js';

/** What a merge needs for each run beside its block: padding, a cursor and a node of the tree. */
const RUN_OVERHEAD = 320;

function cost(run: Run): number {
  return run.records.largest + RUN_OVERHEAD;
}

/**
 * Plans a merge pass, if `runs` are more than one merge can hold in `memory`. Returns them all in groups, of
 * which those with more than one run are to be merged. Groups are neighbours, which keeps the sort stable.
 * No more is merged than needed, and that much is spread over `lanes` groups or more.
 */
export function planPass(runs: readonly Run[], memory: number, lanes: number): Run[][] | undefined {
  let excess = runs.reduce((total, run) => total + cost(run), 0) - memory;
  if (excess <= 0 || runs.length <= 2) return undefined;
  const savingEach = excess / lanes;
  const groups: Run[][] = [];
  let group: Run[] = [];
  let groupCost = 0;
  let saving = 0;
  for (const run of runs) {
    const hasRoom = group.length === 1 || (groupCost + cost(run) <= memory && saving < savingEach);
    if (group.length > 0 && hasRoom && excess > 0) {
      // The merged run costs as much as its dearest part.
      const saved = Math.min(cost(run), groupCost - saving);
      saving += saved;
      excess -= saved;
    } else {
      group = [];
      groups.push(group);
      groupCost = 0;
      saving = 0;
    }
    group.push(run);
    groupCost += cost(run);
  }
  return groups;
}
