import { DATASET_CONTENDERS, DATASET_WORKLOADS, raceDataset } from '../harness/dataset-race.js';
import { raceTable } from '../harness/report.js';
import { describeMethod } from '../harness/sort-race.js';

export const summary = 'transform, group, join and de-duplicate a file into a file';

export const workloads = Object.fromEntries(
  Object.entries(DATASET_WORKLOADS).map(([workload, { peers }]) => [workload, ['spillway', ...peers]]),
);

export async function run(entries, settings) {
  // A missing peer should stop the run now, not after minutes of measuring.
  const lineups = entries.map(({ contenders }) => contenders.map((name) => DATASET_CONTENDERS[name]()));
  const races = [];
  for (const [index, { workload }] of entries.entries())
    races.push(await raceDataset(workload, lineups[index], settings));
  return `${raceTable(races)}\n\n${describeMethod(settings)}`;
}
