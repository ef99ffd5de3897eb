// Reads the text workloads and checks their order. Files are decoded as Latin-1: one character
// is then one byte, and `<` on strings is byte order.

import { createReadStream } from 'node:fs';
import { crc32 } from 'node:zlib';
import { BenchError } from '../harness/error.js';
import { CSV_HEADER } from '../workloads/files.js';
import { Tally } from './tally.js';

const compareText = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

// A text format says how to `parse` a line and `compare` the results. `normalise` undoes what a
// program that re-types values may change, and `unquote` drops needless quotes.
// A parsed record's `id` is its position in the input.

export const LINES = { parse: (line) => line, compare: compareText };

export const GERMAN = {
  parse: (line) => Buffer.from(line, 'latin1').toString(),
  compare: new Intl.Collator('de').compare,
};

export const CSV = {
  header: CSV_HEADER,
  parse(line) {
    // Only the last column is ever quoted.
    const [id, city, amount] = line.split(',', 3);
    return { id: Number(id), city, amount: Number(amount) };
  },
  compare: (a, b) => compareText(a.city, b.city) || b.amount - a.amount,
  normalise: (line) => line.replace(/^([^,]*,[^,]*,-?\d+)\.0,/, '$1,'),
  unquote: (line) => line.replace(/"([^",]*)"/g, '$1'),
};

export const JSONL = {
  parse: JSON.parse,
  compare: (a, b) => a.amount - b.amount,
  normalise: (line) => line.replace(/("amount":-?\d+)\.0,/, '$1,'),
};

/** An order of GNU sort's, in which the whole line breaks ties. `keyOf` gives a list of numbers and texts. */
const orderBy = (keyOf) => ({
  parse: (line) => [...keyOf(line), line],
  compare: (a, b) => a.reduce((order, part, index) => order || compareText(part, b[index]), 0),
});

export const VERSIONS = orderBy((line) => {
  const [name, ...numbers] = line.split(/[-.]/, 4);
  // In version order a hyphen comes after the letters, as `{` does in ASCII.
  return [`${name}{`, ...numbers.map(Number)];
});
export const SIZES = orderBy((line) => [
  'KMGT'.indexOf(line[line.indexOf('\t') - 1]),
  Number.parseFloat(line),
]);
export const FLOATS = orderBy((line) => [Number.parseFloat(line)]);

/** The `tally` and `inspect` that a Verifier needs, for a text format. */
export function textReader(format) {
  return {
    async tally(path) {
      const tally = new Tally();
      await eachLine(path, (line) => tally.add(crc32(line)));
      return tally;
    },
    inspect: (path, allowances) => inspect(path, format, allowances),
  };
}

async function inspect(path, { header, parse, compare, normalise, unquote }, allowances) {
  const { unstable, retyped, quotesText, sortsHeader } = allowances;
  const tally = new Tally();
  let previous;
  await eachLine(path, (written) => {
    const line = quotesText && unquote ? unquote(written) : written;
    tally.add(crc32(retyped && normalise ? normalise(line) : line));
    const wrong = (problem) => new BenchError(`output line ${tally.count} ${problem}: ${line}`);
    if (line === header) {
      if (tally.count > 1 && !sortsHeader) throw wrong('is the header, which belongs on top');
      return;
    }

    let record;
    try {
      record = parse(line);
    } catch {
      throw wrong('cannot be parsed');
    }
    const order = previous === undefined ? -1 : compare(previous, record);
    if (!(order <= 0)) throw wrong('is out of order');
    if (order === 0 && !unstable && previous.id > record.id)
      throw wrong('breaks the input order of equal keys');
    previous = record;
  });
  return tally;
}

export async function eachLine(path, visit) {
  let rest = '';
  for await (const chunk of createReadStream(path, { encoding: 'latin1', highWaterMark: 2 ** 18 })) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop();
    for (const line of lines) visit(line);
  }
  if (rest !== '') throw new BenchError(`the last line of ${path} has no line end`);
}
