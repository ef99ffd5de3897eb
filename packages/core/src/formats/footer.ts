// Finds the rows at the bottom of a table that are not records: totals, a count of the rows, notes and comments.

import { namesIn } from './header.js';
import type { Row } from './rows.js';

const TOTALS = [
  '((grand|overall|sub) ?)?totals?( (general|général|geral|amount|sum|all|count|sales|revenue|income|costs?|expenses))?',
  'sum|summe|gesamt(summe|ergebnis|betrag)?|insgesamt|zusammen|(eind)?totaal|totale( complessivo)?|totalt|somme',
  'summa|suma|soma|i alt|yhteensä|razem|celkem|spolu|összesen|(genel )?toplam|итого|всего|(合|总|総|總)(计|計)|합계',
].join('|');
/** The label may have a remark, as in `Total (12 items)` or `Total: EUR`. `Total Recall` is a record. */
const TOTAL = new RegExp(`^(${TOTALS})\\s*($|:|\\(\\d)`, 'i');
/** As the shells of databases print it. */
const ROW_COUNT = /^\(?\d+ (rows?|records?)( selected| affected| in set.*)?[.)]?$/i;
const NOTE =
  /^((data )?sources?|notes?|quelle|fuente|fonte|stand)\s*:|^(©|copyright\b|_{5,}|generated (on|at|by)\b)/i;
/** The longest footer that is detected, in rows. */
const MOST_ROWS = 20;

interface FooterHints {
  /** How many cells a record has. */
  readonly width: number;
  /** What the comment lines on top start with, if there are any. */
  readonly commentMark: string | undefined;
  /** Some rows from the start of the table. */
  readonly firstRows: readonly Row[];
}

/** Returns the first row of the footer among the last `rows` of a table, which were split from `text`. */
export function detectFooter(text: string, rows: readonly Row[], hints: FooterHints): Row | undefined {
  const { width, commentMark } = hints;
  let first: Row | undefined;
  for (let index = rows.length - 1; index >= Math.max(0, rows.length - MOST_ROWS); index--) {
    const row = rows[index] as Row;
    const [label, ...others] = labelsIn(row);
    if (label === undefined) continue;
    const isComment = commentMark && text.startsWith(commentMark, row.start) && row.cells.length < width;
    const isAlone = width > 1 && others.length === 0 && row.cells[0]?.text.trim() !== '';
    if (
      isComment ||
      (isAlone && (ROW_COUNT.test(label) || NOTE.test(label) || /^totals?\b.*\d/i.test(label)))
    )
      first = row;
    else if (isTotal(row, rows.slice(0, index), hints)) first = row;
    else if (!isAlone) break;
  }
  return first;
}

/** A label that other rows have too is a category, and the row a record like them. */
function isTotal(row: Row, above: readonly Row[], { firstRows }: FooterHints): boolean {
  const [label = '', ...others] = labelsIn(row);
  if (!TOTAL.test(label) || !others.some((cell) => /\d/.test(cell)) || above.length === 0) return false;
  const isAlike = (other: Row): boolean => labelsIn(other)[0] === label;
  const isItself = (other: Row): boolean => String(labelsIn(other)) === String(labelsIn(row));
  return !above.some(isAlike) && !firstRows.some((other) => isAlike(other) && !isItself(other));
}

function labelsIn(row: Row): string[] {
  return namesIn(row)
    .map((cell) => cell.trim())
    .filter((cell) => cell !== '');
}
