import type { Store } from '../blocks/store.js';
import type { Run } from './run.js';

/** What a merge needs for each run beside its block: padding, a cursor and a node of the tree. */
const RUN_OVERHEAD = 320;

function cost(run: Pick<Run, 'records'>): number {
  return run.records.largest + RUN_OVERHEAD;
}

/** What the last merge can take. */
export interface MergeLimits {
  readonly memory: number;
  readonly runs: number;
  /** The most runs that any merge may take, the last or an earlier one. */
  readonly maxFanIn?: number | undefined;
}

/**
 * Plans a merge pass, if `runs` are more than the `last` merge can take. Returns them all in groups, of which those
 * with more than one run are to be merged, each within `memory`. Groups are neighbours, which keeps the sort stable.
 * No more is merged than needed, and that much is spread over `threads` groups or more.
 */
export function planPass<R extends Pick<Run, 'records'>>(
  runs: readonly R[],
  memory: number,
  threads: number,
  last: MergeLimits = { memory, runs: Infinity },
): R[][] | undefined {
  const { maxFanIn = Infinity } = last;
  const leastWeight = Math.floor(last.memory / Math.min(last.runs, maxFanIn));
  const weight = (run: R): number => Math.max(cost(run), leastWeight);
  let excess = runs.reduce((total, run) => total + weight(run), 0) - last.memory;
  if (excess <= 0 || runs.length <= 2) return undefined;
  const savingEach = excess / threads;
  const groups: R[][] = [];
  let group: R[] = [];
  let [groupCost, heaviest, saving] = [0, 0, 0];
  for (const run of runs) {
    const hasRoom = group.length === 1 || (groupCost + cost(run) <= memory && saving < savingEach);
    if (group.length > 0 && group.length < maxFanIn && hasRoom && excess > 0) {
      // The merged run weighs as much as its heaviest part.
      const saved = Math.min(weight(run), heaviest);
      saving += saved;
      excess -= saved;
    } else {
      group = [];
      groups.push(group);
      [groupCost, heaviest, saving] = [0, 0, 0];
    }
    group.push(run);
    groupCost += cost(run);
    heaviest = Math.max(heaviest, weight(run));
  }
  return groups;
}

/** For a sort on one thread: frees the stores that a pass has left no run in. */
export function closeUnused(stores: readonly Store[], runs: readonly Run[]): void {
  for (const store of stores) if (!runs.some((run) => run.stores.includes(store.handle))) store.close();
}
