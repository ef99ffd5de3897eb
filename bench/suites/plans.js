import { contendersOf, PLAN_WORKLOADS, raceDatasets } from '../harness/dataset-race.js';
import { raceTable } from '../harness/report.js';
import { CONTENDERS, describeMethod, raceSorts } from '../harness/sort-race.js';

export const summary = "plans with functions and groups on wide, nested and long data, beside DuckDB's SQL";

const SORT = 'dataset-sort';

export const workloads = { ...contendersOf(PLAN_WORKLOADS), [SORT]: ['sortFile', 'dataset'] };

export async function run(entries, settings) {
  const races = await raceDatasets(
    entries.filter(({ workload }) => workload !== SORT),
    settings,
  );
  const sorts = entries
    .find(({ workload }) => workload === SORT)
    ?.contenders.map((name) => CONTENDERS[name]());
  if (sorts) {
    const { title, results } = await raceSorts('csv', sorts, settings);
    races.push({ title: `\`sortFile\` of ${title}`, results });
  }
  return `${raceTable(races)}\n\n${describeMethod(settings)}`;
}
