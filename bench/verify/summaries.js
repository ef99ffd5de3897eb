// The right summary of each column of a table, from a plain loop that shares no code with a contender.
//
// An output has a line of JSON for each column: its name, count, distinct, min, max and mean.

import { readFileSync } from 'node:fs';
import { BenchError } from '../harness/error.js';
import { eachRow } from './answers.js';

const CELL = /(?:^|,)(?:"([^"]*)"|([^,]*))/g;
/** Columns with more different values than this are counted by a share of them, to fit in memory. */
const MOST_KEPT = 100_000;

const cellsOf = (line) => Array.from(line.matchAll(CELL), ([, quoted, plain]) => quoted ?? plain);

/** Keeps the values whose hashes end in so many zeros. Its standard error is below 0.5%. */
function noteValue(column, cell) {
  let hash = 0x811c9dc5;
  for (let at = 0; at < cell.length; at++) {
    hash = Math.imul(hash ^ cell.charCodeAt(at), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  if (hash % column.stride === 0) column.hashes.add(hash);
  if (column.hashes.size <= MOST_KEPT) return;
  column.stride *= 2;
  for (const each of column.hashes) if (each % column.stride !== 0) column.hashes.delete(each);
}

async function summarise(path) {
  let columns;
  await eachRow(path, false, (line) => {
    const cells = cellsOf(line);
    if (!columns) {
      const start = { count: 0, sum: 0, least: Infinity, greatest: -Infinity, stride: 1 };
      columns = cells.map((name) => ({ name, ...start, hashes: new Set() }));
      return;
    }
    for (const [index, cell] of cells.entries()) {
      if (cell === '') continue;
      const column = columns[index];
      const number = Number(cell);
      column.count++;
      column.sum += number;
      column.least = Math.min(column.least, number);
      column.greatest = Math.max(column.greatest, number);
      if (!(column.first <= cell)) column.first = cell;
      if (!(column.last >= cell)) column.last = cell;
      noteValue(column, cell);
    }
  });
  return columns;
}

export class SummaryVerifier {
  #input;
  #columns;

  constructor([{ path }]) {
    this.#input = path;
  }

  /** `distinctError` is the share by which a count of different values may be off. */
  async verify(output, { distinctError = 0.02 } = {}) {
    this.#columns ??= await summarise(this.#input);
    const summaries = readFileSync(output, 'latin1').trimEnd().split('\n').map(JSON.parse);
    if (summaries.length !== this.#columns.length)
      throw new BenchError(
        `the output has ${summaries.length} columns, and should have ${this.#columns.length}`,
      );
    for (const [
      index,
      { name, count, sum, least, greatest, first, last, hashes, stride },
    ] of this.#columns.entries()) {
      const given = summaries[index];
      const isNumeric = !Number.isNaN(sum);
      const read = isNumeric ? Number : /^\d{4}-/.test(first) ? Date.parse : String;
      const [min, max] = isNumeric ? [least, greatest] : [first, last].map(read);
      const isRight =
        given.name === name &&
        Math.abs(given.count - count) <= (given.countError ?? 0) &&
        Math.abs(given.distinct / (hashes.size * stride) - 1) <= distinctError + (stride > 1 ? 0.01 : 0) &&
        read(given.min) === min &&
        read(given.max) === max &&
        (!isNumeric || Math.abs(given.mean - sum / count) <= 1e-6 * Math.abs(sum / count));
      if (!isRight) throw new BenchError(`the summary of ${name} is wrong: ${JSON.stringify(given)}`);
    }
  }
}
