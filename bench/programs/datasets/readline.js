// A loop over readline that collects its output into large writes: readline.js INPUT OUTPUT WORKLOAD

import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { isCredit, summarise, weigh } from '../../workloads/transform.js';

const WRITE_LENGTH = 64 * 1024;
const WORKLOADS = {
  'transform-jsonl': (row) => isCredit(row) && summarise(row),
  'whole-events': weigh,
};

const [input, output, workload] = process.argv.slice(2);
const transform = WORKLOADS[workload];
const fd = openSync(output, 'w');
let text = '';
for await (const line of createInterface({ input: createReadStream(input), crlfDelay: Infinity })) {
  const row = transform(JSON.parse(line));
  if (row) text += `${JSON.stringify(row)}\n`;
  if (text.length < WRITE_LENGTH) continue;
  writeFileSync(fd, text);
  text = '';
}
writeFileSync(fd, text);
closeSync(fd);
