import { contendersOf, DATASET_WORKLOADS, raceDatasets } from '../harness/dataset-race.js';
import { raceTable } from '../harness/report.js';
import { describeMethod } from '../harness/sort-race.js';

export const summary = 'transform, group, join and de-duplicate a file into a file';

export const workloads = contendersOf(DATASET_WORKLOADS);

export async function run(entries, settings) {
  return `${raceTable(await raceDatasets(entries, settings))}\n\n${describeMethod(settings)}`;
}
