// Finds the rows at the bottom of a table that are not records: totals, a count of the rows, notes and comments.

import { isAlone, labelsIn, readsLikeNote, readsLikeTotal } from './labels.js';
import { areQuotedByHabit } from './lookalikes.js';
import { isAllQuoted, type ParsedRow } from './rows.js';

/** The longest footer that is detected, in rows. */
const MOST_ROWS = 20;

export interface FooterHints {
  /** How many cells a record has. */
  readonly width: number;
  readonly delimiter: string;
  /** What the comment lines on top start with, if there are any. */
  readonly commentMark: string | undefined;
  /** Some rows from the start of the table. */
  readonly firstRows: readonly ParsedRow[];
  /** Is asked about each row that its label marks as a total. */
  isTotal(row: ParsedRow): boolean;
}

/** Returns the first row of the footer among the last `rows` of a table, which were split from `text`. */
export function detectFooter(
  text: string,
  rows: readonly ParsedRow[],
  hints: FooterHints,
): ParsedRow | undefined {
  const { width, delimiter, commentMark, firstRows } = hints;
  let first: ParsedRow | undefined;
  for (let index = rows.length - 1; index >= Math.max(0, rows.length - MOST_ROWS); index--) {
    const [row, above] = [rows[index] as ParsedRow, rows.slice(0, index)];
    if (labelsIn(row).length === 0) continue;
    const isShort = row.cells.length < width;
    if (!isShort && isAllQuoted(row) && !areQuotedByHabit([...firstRows, ...above], delimiter)) break;
    const isComment = commentMark && text.startsWith(commentMark, row.start) && isShort;
    const isNote = width > 1 && readsLikeNote(row) && (isShort || !hasLoneCells(above));
    if (isComment || isNote || (isLabelledTotal(row, above, firstRows) && hints.isTotal(row))) first = row;
    else if (width < 2 || !isAlone(row)) break;
  }
  return first;
}

/** Whether records fill only their first cell too, so that a row which does so fits the table. */
function hasLoneCells(above: readonly ParsedRow[]): boolean {
  const lastRecord = above.findLastIndex((row) => labelsIn(row).length > 1 && !readsLikeTotal(row));
  const records = above.slice(0, lastRecord + 1);
  return records.filter(isAlone).length * 10 > records.length;
}

/** A label that other rows have too is a category, and the row a record like them. */
function isLabelledTotal(
  row: ParsedRow,
  above: readonly ParsedRow[],
  firstRows: readonly ParsedRow[],
): boolean {
  if (!readsLikeTotal(row) || above.length === 0) return false;
  const labels = labelsIn(row);
  const isAlike = (other: ParsedRow): boolean => labelsIn(other)[0] === labels[0];
  const isItself = (other: ParsedRow): boolean => String(labelsIn(other)) === String(labels);
  return !above.some(isAlike) && !firstRows.some((other) => isAlike(other) && !isItself(other));
}
