import { raceTable } from '../harness/report.js';
import { describeMethod, raceEntries } from '../harness/sort-race.js';

export const summary = 'sort lines of shapes that trouble sorters, beside GNU sort';

const SHAPES = ['sorted', 'reversed', 'equal', 'two-keys', 'prefixes', 'short-lines', 'long-lines'];
export const workloads = Object.fromEntries(SHAPES.map((shape) => [shape, ['spillway', 'gnu']]));

export async function run(entries, settings) {
  return `${raceTable(await raceEntries(entries, settings))}\n\n${describeMethod(settings)}`;
}
