import { raceTable } from '../harness/report.js';
import { describeMethod, raceEntries } from '../harness/sort-race.js';

export const summary = 'sort lines with -V, -h and -g, beside GNU sort';

const ORDERS = ['versions', 'sizes', 'floats'];
export const workloads = Object.fromEntries(ORDERS.map((order) => [order, ['spillway', 'gnu']]));

export async function run(entries, settings) {
  return `${raceTable(await raceEntries(entries, settings))}\n\n${describeMethod(settings)}`;
}
