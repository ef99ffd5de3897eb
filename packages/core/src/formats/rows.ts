// Splits the first and the last few rows of a table into cells, to learn about it. The kernel reads the rest of the
// file, by the same rules: see kernel/formats/csv-fields.ts.

import type { Quoting } from './layout.js';

/** How a table is written. */
export interface Dialect {
  readonly delimiter: string;
  readonly terminator: string;
  readonly quoting: Quoting;
}

/** Some of an input, decoded as Latin-1 so that one character is one byte. */
export interface Passage {
  readonly text: string;
  /** Where its first row starts. */
  readonly start: number;
  /** Whether the input ends with it. */
  readonly isAll: boolean;
}

export interface ParsedCell {
  /** Without its quotes and escapes. */
  readonly text: string;
  readonly end: number;
  /**
   * What became of a quote that opened it. It was `closed` at the cell's end, or is `unclosed`, or text follows the
   * closing quote: a `stray` one if the quotes hold a delimiter or a line end, and else a `partial` one.
   */
  readonly quotes: 'none' | 'closed' | 'partial' | 'stray' | 'unclosed';
}

export interface ParsedRow {
  readonly cells: readonly ParsedCell[];
  /** Where the row starts and where the next one does. */
  readonly start: number;
  readonly end: number;
  /** False for a last row that runs past the passage, or has a quote that is never closed. */
  readonly isWhole: boolean;
}

export function* splitRows({ text, start, isAll }: Passage, dialect: Dialect): Generator<ParsedRow> {
  while (start < text.length) {
    let cell = readCell(text, start, true, dialect);
    const cells = [cell];
    while (text[cell.end] === dialect.delimiter) {
      cell = readCell(text, cell.end + 1, false, dialect);
      cells.push(cell);
    }
    const isWhole = cell.quotes !== 'unclosed' && (isAll || cell.end < text.length);
    yield { cells, start, end: Math.min(cell.end + 1, text.length), isWhole };
    start = cell.end + 1;
  }
}

/** The first whole rows, up to `most` of them. */
export function firstRows(passage: Passage, dialect: Dialect, most = Infinity): ParsedRow[] {
  const rows: ParsedRow[] = [];
  for (const row of splitRows(passage, dialect)) if (!row.isWhole || rows.push(row) === most) break;
  return rows;
}

export function filledCells({ cells }: ParsedRow): string[] {
  return cells.map(({ text }) => text.trim()).filter((text) => text !== '');
}

export function isAllQuoted({ cells }: ParsedRow): boolean {
  return cells.every(({ quotes }) => quotes === 'closed');
}

/** The most common number of cells in rows that are not blank, or zero. */
export function usualWidth(rows: readonly ParsedRow[]): number {
  const tally = new Map<number, number>();
  for (const { cells } of rows) {
    if (cells.length > 1 || cells[0]?.text || cells[0]?.quotes === 'closed')
      tally.set(cells.length, (tally.get(cells.length) ?? 0) + 1);
  }
  return [...tally].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}

function readCell(text: string, start: number, isFirst: boolean, dialect: Dialect): ParsedCell {
  const { delimiter, terminator, quoting } = dialect;
  const { quote, hasBackslashes, skipsSpaces, isPadded, escapesOnlyInQuotes } = quoting;
  let opening = start;
  while (skipsSpaces && text[opening] === ' ') opening++;
  const isQuoted = text[opening] === quote;
  let closing = opening;
  if (isQuoted) {
    closing = findUnescaped(text, opening + 1, quote, quote, hasBackslashes);
    while (text[closing + 1] === quote)
      closing = findUnescaped(text, closing + 2, quote, quote, hasBackslashes);
    if (closing === text.length) return { text: text.slice(start), end: closing, quotes: 'unclosed' };
  }
  const end = findUnescaped(text, closing, delimiter, terminator, hasBackslashes && !escapesOnlyInQuotes);
  let last = end;
  while (text[end] !== delimiter && last > start && '\r\n'.includes(text[last - 1] as string)) last--;
  const whole = text.slice(isPadded && !isFirst && text[start] === ' ' ? start + 1 : start, last);
  if (!isQuoted) return { text: undoEscapes(whole, false, dialect), end, quotes: 'none' };

  const inside = text.slice(opening + 1, closing);
  if (/^ *(\r|$)/.test(text.slice(closing + 1, last)))
    return { text: undoEscapes(inside, true, dialect), end, quotes: 'closed' };
  const quotes = inside.includes(delimiter) || inside.includes(terminator) ? 'stray' : 'partial';
  const outer = text.slice(opening, last).trimEnd();
  return { text: outer.endsWith(quote) ? outer.slice(1, -1) : whole, end, quotes };
}

/** Returns the place of the next `first` or `second`, or the end of the text. */
function findUnescaped(text: string, at: number, first: string, second: string, escapes: boolean): number {
  for (; at < text.length; at++) {
    const character = text[at];
    if (character === first || character === second) return at;
    if (escapes && character === '\\') at++;
  }
  return text.length;
}

function undoEscapes(text: string, isQuoted: boolean, { delimiter, quoting }: Dialect): string {
  const { quote, hasBackslashes, escapesOnlyInQuotes } = quoting;
  if (!hasBackslashes || (escapesOnlyInQuotes && !isQuoted))
    return isQuoted ? text.replaceAll(quote + quote, quote) : text;
  return text.replace(/\\.|""|''/gs, (pair) => {
    const [mark, character] = [pair.charAt(0), pair.charAt(1)];
    if (mark !== '\\') return isQuoted && mark === quote ? quote : pair;
    return [quote, delimiter, '\\', '\r', '\n'].includes(character) ? character : pair;
  });
}
