// One JSON array, all in memory: json-parse.js INPUT OUTPUT

import { readFileSync, writeFileSync } from 'node:fs';
import { weigh } from '../../workloads/transform.js';

const [input, output] = process.argv.slice(2);
const lines = JSON.parse(readFileSync(input, 'utf8')).map((row) => `${JSON.stringify(weigh(row))}\n`);
writeFileSync(output, lines.join(''));
