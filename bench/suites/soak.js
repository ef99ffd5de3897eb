import { fileURLToPath } from 'node:url';
import { measure } from '../harness/measure.js';
import { markdownTable } from '../harness/report.js';

const PROGRAM = fileURLToPath(new URL('../programs/soak.js', import.meta.url));
const QUARTERS = [1, 2, 3, 4];

export const summary = 'mixed operations on one pool, with its memory and descriptors on the way';
export const workloads = { mixed: ['spillway'] };

export async function run(_, { scale, scratch }) {
  const each = Math.ceil(500 * scale);
  const { figures } = await measure([process.execPath, PROGRAM, JSON.stringify({ each, scratch })], {
    scratch,
  });
  const row = (label, name) => [label, ...QUARTERS.map((quarter) => String(figures[name + quarter]))];
  const rows = [
    row('Highest RSS, in MiB', 'rss'),
    row('Descriptors', 'descriptors'),
    row('Threads', 'threads'),
  ];
  return markdownTable(['Up to operation', ...QUARTERS.map((quarter) => String(quarter * each))], rows, 1);
}
