// Usage: spillway.js WORKLOAD OUTPUT THREADS MEMORY INPUT...

import { isCredit, summarise } from '../../workloads/transform.js';
import { dataset } from '../library.js';

const [workload, output, threads, memory, input, right] = process.argv.slice(2);
const open = (path, format, options) =>
  dataset(path, { format, threads: Number(threads), memory, ...options });
const TOTALS = { count: 'count', total: 'sum:amount' };

const WORKLOADS = {
  'transform-jsonl': () =>
    open(input, 'jsonl').filter(isCredit).map(summarise).write(output, { format: 'jsonl' }),
  'transform-csv': () =>
    open(input, 'csv', { types: { amount: 'number' } })
      .filter(isCredit)
      .map(summarise)
      .write(output, { format: 'csv' }),
  'group-city': () => open(input, 'csv').group('city', TOTALS).write(output, { format: 'csv' }),
  'group-note': () => open(input, 'csv').group('note', TOTALS).write(output, { format: 'csv' }),
  join: () => open(input, 'csv').join(open(right, 'csv'), { on: 'id' }).write(output, { format: 'csv' }),
  'group-urls': () => open(input, 'lines').group(undefined).write(output, { format: 'csv' }),
  distinct: () => open(input, 'lines').distinct().write(output, { format: 'lines' }),
};

await WORKLOADS[workload]();
