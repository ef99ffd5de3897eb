// The transform as a loop over readline: readline.js INPUT OUTPUT

import { once } from 'node:events';
import { createReadStream, createWriteStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { isCredit, summarise } from '../../workloads/transform.js';

const [input, output] = process.argv.slice(2);
const sink = createWriteStream(output);
for await (const line of createInterface({ input: createReadStream(input), crlfDelay: Infinity })) {
  const row = JSON.parse(line);
  if (isCredit(row) && !sink.write(`${JSON.stringify(summarise(row))}\n`)) await once(sink, 'drain');
}
sink.end();
