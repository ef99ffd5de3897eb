// Makes JSON Lines of lines that nearly are: those with Python's NaN or Infinity, and those that hold several values, as
// where files without a last line end have been joined.

import type { IndexedRows } from '../base/text-rows.js';
import { JsonWalker } from './json-walker.js';

const STRING_OR_NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
const NOT_FINITE = /NaN|Infinity/;
const MAY_HOLD_SEVERAL = /[}\]]\s*[{[]/;

export interface MendedLines {
  readonly bytes: Buffer;
  /** One for each line. */
  readonly origins: readonly number[];
  /** The first NaN or Infinity that has become `null`. */
  readonly notFinite: { readonly text: string; readonly origin: number } | undefined;
}

export function hasNotFinite(line: string): boolean {
  return NOT_FINITE.test(line) && NOT_FINITE.test(line.replace(STRING, ''));
}

/** All the lines of some rows, with the bad ones mended. Returns undefined if none can be. */
export function mendLines(
  rows: IndexedRows,
  lineEnd: string,
  allowsNotFinite: boolean,
): MendedLines | undefined {
  const lines: string[] = [];
  const origins: number[] = [];
  let notFinite: MendedLines['notFinite'];
  for (const row of rows.numbers) {
    const origin = rows.origins[row] as number;
    const isBad = rows.faults.has(row);
    let line = rows.bytes.toString('latin1', rows.starts[row], rows.ends[row]);
    if (isBad && allowsNotFinite)
      line = line.replace(STRING_OR_NOT_FINITE, (text) => {
        if (text.startsWith('"')) return text;
        notFinite ??= { text, origin };
        return 'null';
      });
    for (const each of (isBad && valuesIn(line)?.map((value) => value + lineEnd)) || [line]) {
      lines.push(each);
      origins.push(origin);
    }
  }
  const isMended = notFinite || lines.length > rows.numbers.length;
  return isMended ? { bytes: Buffer.from(lines.join(''), 'latin1'), origins, notFinite } : undefined;
}

/** Returns undefined unless the line is several whole values and nothing else. */
function valuesIn(line: string): string[] | undefined {
  if (!MAY_HOLD_SEVERAL.test(line)) return undefined;
  const [bytes, walker] = [Buffer.from(line, 'latin1'), new JsonWalker()];
  const values: string[] = [];
  for (let start = 0; ; ) {
    const stop = walker.walk(bytes, walker.at);
    if (stop === 'array') continue;
    if (stop !== 'end')
      return stop === 'more' && walker.isBetweenValues && values.length > 1 ? values : undefined;
    values.push(line.slice(start, walker.at).trim());
    start = walker.at;
  }
}
