// Tells how a table is quoted, by reading some of it in each possible way and counting the rows that come out wrong.

import { type Quoting, RFC_4180 } from './layout.js';
import {
  type Dialect,
  firstRows,
  isAllQuoted,
  type ParsedCell,
  type ParsedRow,
  type Passage,
  splitRows,
  usualWidth,
} from './rows.js';

/** The parts of a quoting that are known, and need no detecting. */
export interface GivenQuoting {
  readonly quote?: Quoting['quote'] | undefined;
  readonly hasBackslashes?: boolean | undefined;
}

/** Rows to judge a quoting by. */
export interface Specimen extends Passage, Omit<Dialect, 'quoting'> {
  /** How many cells a row should have, or else which rows tell that. */
  readonly width: number | 'first' | 'most';
  /** Rows that start here or later are left out. */
  readonly until?: number;
}

interface QuotingVerdict {
  readonly rows: number;
  /** The rows that have a cell in quotes, other than those that may have swallowed rows. */
  readonly quotedRows: number;
  /** The rows that come out broken, or with cells shifted by a quote or a backslash. */
  readonly brokenRows: number;
  /** The rows with a cell such as `"Hi" she said`, which no writer that quotes would make. */
  readonly sloppyRows: number;
  /** The rows with a cell such as `"say \"hi\""`, whose backslashes were not read as escapes. */
  readonly escapedRows: number;
  /** The rows whose quotes span lines that each look like a whole row. */
  readonly swallowingRows: number;
  /** Whether there is a header, and each of its names is in quotes. */
  readonly hasQuotedHeader: boolean;
}

/** What earlier passes over some inputs have learnt about their quoting. */
export interface QuotingRetry {
  readonly quoting: Quoting;
  /** The quoting of the first pass. */
  readonly original: Quoting;
  /** The rows that earlier passes misread. */
  readonly signs: readonly Specimen[];
  /** Set if no quoting reads all of them. The original is then kept, and its faults are reported. */
  readonly isFinal: boolean;
}

const PADDING_SAMPLE = 4096;

/** Text often holds these, so tables that are delimited by them are hardly ever written without quoting. */
export function needsQuoting(delimiter: string): boolean {
  return ',; '.includes(delimiter);
}

/** Every quoting that agrees with what is given, the likeliest first. */
export function possibleQuotings(
  given: GivenQuoting,
  { text, delimiter }: Specimen,
  isPadded: boolean,
): Quoting[] {
  const quotes = given.quote ? [given.quote] : (['"', 'none', "'"] as const);
  // Spark escapes only inside quotes, and MySQL everywhere. An escaped delimiter soon shows up the first as wrong.
  const [inQuotes, everywhere] = [
    { hasBackslashes: true, escapesOnlyInQuotes: true },
    { hasBackslashes: true },
  ];
  const backslashes =
    !given.hasBackslashes || /\\["']/.test(text) ? [inQuotes, everywhere] : [everywhere, inQuotes];
  const escapes = [
    ...(given.hasBackslashes ? [] : [{ hasBackslashes: false }]),
    ...(given.hasBackslashes === false ? [] : backslashes),
  ];
  // No option stands for spaces before a quote. Naming the quote allows them, so that a stream has a remedy.
  const either = given.quote ? [true, false] : [false, true];
  const spaces = delimiter === ' ' ? [false] : isPadded ? [true] : either;
  return quotes
    .filter((quote) => quote === given.quote || quote !== delimiter)
    .flatMap((quote) =>
      escapes
        .filter((each) => quote !== 'none' || each !== inQuotes)
        .flatMap((escaping) =>
          (quote === 'none' ? [false] : spaces).map((skipsSpaces) => ({
            quote,
            ...escaping,
            skipsSpaces,
            isPadded,
          })),
        ),
    );
}

/** Returns the quoting that reads the sample best. A tie goes to the likelier one. */
export function detectQuoting(sample: Specimen, given: GivenQuoting): Quoting {
  const { text, start, delimiter } = sample;
  const quotings = possibleQuotings(given, sample, hasPadding(sample));
  const likeliest = quotings[0] as Quoting;
  if (!/["'\\]/.test(text.slice(start))) return likeliest;
  const usual = judge(sample, likeliest);
  if (usual.brokenRows + usual.sloppyRows === 0 && (usual.quotedRows > 0 || !text.includes("'", start)))
    return likeliest;

  const costs = quotings.map((quoting) => {
    const verdict = quoting === likeliest ? usual : judge(sample, quoting);
    const { rows, quotedRows, brokenRows, sloppyRows } = verdict;
    if (quoting.quote === likeliest.quote) return brokenRows + sloppyRows / 2;
    if (rulesOut(usual, quoting, verdict, delimiter)) return Infinity;
    // Where quoting is the rule, one broken row is more likely a lost quote, which has to be reported.
    if (quoting.quote === 'none') return brokenRows + (needsQuoting(delimiter) ? 1.5 : 0);
    if (quotedRows === 0) return Infinity;
    if (verdict.hasQuotedHeader) return brokenRows + sloppyRows / 2 - 0.5;
    return brokenRows + sloppyRows / 2 - (quotedRows > 1 && quotedRows * 2 >= rows ? 0.25 : 0);
  });
  return quotings[costs.indexOf(Math.min(...costs))] as Quoting;
}

/** Whether the usual quote is in such use that a quoting with another cannot be right, whatever it mends. */
export function rulesOut(
  usual: QuotingVerdict,
  other: Quoting,
  verdict: QuotingVerdict,
  delimiter: string,
): boolean {
  if (usual.hasQuotedHeader) return true;
  if (other.quote !== 'none' || needsQuoting(delimiter)) return usual.quotedRows > verdict.quotedRows;
  return usual.quotedRows > 1 && usual.quotedRows >= usual.rows * 0.9;
}

export function judge(specimen: Specimen, quoting: Quoting): QuotingVerdict {
  const { delimiter, terminator, isAll, until = Infinity } = specimen;
  const dialect = { delimiter, terminator, quoting };
  const width =
    typeof specimen.width === 'number'
      ? specimen.width
      : usualWidth(firstRows(specimen, dialect, specimen.width === 'first' ? 1 : 100));
  const verdict = {
    rows: 0,
    quotedRows: 0,
    brokenRows: 0,
    sloppyRows: 0,
    escapedRows: 0,
    swallowingRows: 0,
    hasQuotedHeader: false,
  };
  for (const row of splitRows(specimen, dialect)) {
    if (row.start >= until) break;
    const has = (kind: ParsedCell['quotes']): boolean => row.cells.some(({ quotes }) => quotes === kind);
    const swallows = swallowsRows(specimen, row, width);
    if (!row.isWhole && !isAll && !swallows && !has('stray')) break;
    if (verdict.rows++ === 0 && specimen.width === 'first') verdict.hasQuotedHeader = isAllQuoted(row);
    if (swallows) verdict.swallowingRows++;
    if (row.cells.some((cell) => hasUnreadEscape(cell, quoting))) verdict.escapedRows++;
    const isGlued =
      !needsQuoting(delimiter) && ((swallows && width > 1) || swallowsCells(specimen, row, width));
    if (isGlued || has('unclosed') || has('stray') || isMisread(row, width, quoting)) verdict.brokenRows++;
    else if (has('partial') && !needsQuoting(delimiter)) verdict.sloppyRows++;
    else if (has('closed') && !swallows) verdict.quotedRows++;
  }
  return verdict;
}

function hasUnreadEscape(
  { text, quotes }: ParsedCell,
  { quote, hasBackslashes, escapesOnlyInQuotes }: Quoting,
): boolean {
  const isUnread = hasBackslashes ? quotes === 'none' && escapesOnlyInQuotes === true : quotes === 'partial';
  return isUnread && text.includes(`\\${quote}`);
}

/** Whether the row bears the marks of a quoting other than the one that it was read with. */
function isMisread({ cells }: ParsedRow, width: number, quoting: Quoting): boolean {
  const { quote } = quoting;
  const hasTraces = cells.some((cell) =>
    quote === 'none' ? /^"[^"]*(""[^"]*){1,99}"$/.test(cell.text) : hasUnreadEscape(cell, quoting),
  );
  if (hasTraces || cells.length === width) return hasTraces;
  // A short row with well-formed double quotes is merely ragged.
  const isSuspect = ({ text, quotes }: ParsedCell): boolean =>
    quotes === 'none' ? /^ *["']|["'\\]$/.test(text) : cells.length > width || quote !== RFC_4180.quote;
  return cells.some(isSuspect);
}

/** Whether the row has several lines, and the first and most others would be whole rows if quotes were text. */
function swallowsRows({ text, delimiter, terminator }: Specimen, row: ParsedRow, width: number): boolean {
  if (text.indexOf(terminator, row.start) >= row.end - 1 || (width === 1 && needsQuoting(delimiter)))
    return false;
  // Quotes that are text would hardly stand around every cell.
  if (row.cells.length === width && isAllQuoted(row)) return false;
  const lines = text.slice(row.start, row.end).split(terminator);
  if (!row.isWhole) lines.pop();
  return linesFit(lines, delimiter, width);
}

/** Whether there are several lines, and the first and most others have `width` cells if quotes are text. */
export function linesFit(lines: readonly string[], delimiter: string, width: number): boolean {
  const fits = lines
    .filter((line) => line.trim() !== '')
    .map((line) => line.split(delimiter).length === width);
  return fits.length > 1 && fits[0] === true && fits.filter(Boolean).length >= fits.length * 0.75;
}

/** Whether the row is too short, and would be whole if quotes were text. */
function swallowsCells({ text, delimiter }: Specimen, row: ParsedRow, width: number): boolean {
  return row.cells.length < width && text.slice(row.start, row.end).split(delimiter).length === width;
}

/** Whether a space follows every delimiter of the first rows, as in `1, Oslo`. Below the first line, a quote may instead. */
function hasPadding({ text, start, delimiter }: Specimen): boolean {
  if (delimiter === ' ' || delimiter === '\t') return false;
  const [, ...fields] = text
    .slice(start, start + PADDING_SAMPLE)
    .replace(/"[^"]*("|$)/g, '""')
    .split(delimiter);
  const below = fields.findIndex((field) => /[\r\n]/.test(field)) + 1 || Infinity;
  const isPadded = (field: string, index: number): boolean =>
    /^([ \r\n]|$)/.test(field) || (index >= below && field.startsWith('"'));
  return fields[0]?.[0] === ' ' && fields.every(isPadded);
}
