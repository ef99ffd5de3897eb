// The transform between csv-parse and csv-stringify: csv-parse.js INPUT OUTPUT

import { createReadStream, createWriteStream } from 'node:fs';
import { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse';
import { stringify } from 'csv-stringify';
import { isCredit, summarise } from '../../workloads/transform.js';

const [input, output] = process.argv.slice(2);
await pipeline(
  createReadStream(input),
  parse({ columns: true }),
  new Transform({
    objectMode: true,
    transform(row, _, done) {
      // The parser's own `cast` is much slower.
      row.amount = Number(row.amount);
      done(null, isCredit(row) ? summarise(row) : undefined);
    },
  }),
  stringify({ header: true }),
  createWriteStream(output),
);
