// Works out from the start of a CSV file what its delimiter is and which row is its header.

import { decodeLeniently } from './charset.js';
import { type Row, splitRows } from './rows.js';

/** The order breaks ties. If every row has a semicolon and a comma, the comma is more likely a decimal mark. */
const DELIMITERS = ['\t', ';', ',', '|'];
const SAMPLE_ROWS = 100;

export interface TableHints {
  readonly terminator: string;
  /** The delimiter, if it is known. */
  readonly delimiter: string | undefined;
  /** The delimiter to take if it is anywhere in the sample. */
  readonly preferred: string | undefined;
  readonly hasHeader: boolean;
  /** Whether lines above the header should be looked for. */
  readonly findsTitles: boolean;
  /** The columns that keys ask for by name. */
  readonly names: readonly string[];
}

export interface Table {
  readonly delimiter: string;
  /** Missing if there is none, or if it runs past the sample. */
  readonly header: Row | undefined;
  readonly columns: readonly string[];
  /** Whether title lines were told from the header by their shape alone. */
  readonly isGuess: boolean;
}

interface Reading extends Table {
  readonly hasNames: boolean;
  /** How many rows have the usual number of cells, if that is more than one. */
  readonly score: number;
}

/** `text` holds one character for each byte, and `start` is where the first row may begin. */
export function examineTable(text: string, start: number, isAll: boolean, hints: TableHints): Table {
  const { delimiter, preferred } = hints;
  const known = delimiter ?? (preferred && text.includes(preferred) ? preferred : undefined);
  const readings = (known ? [known] : DELIMITERS).map((each) => read(text, start, isAll, each, hints));
  const [best] = readings.toSorted(
    (a, b) => Number(b.hasNames) - Number(a.hasNames) || b.score - a.score,
  ) as [Reading];
  if (known || best.score > 0) return best;

  // There is one column. A delimiter that splits no row keeps a value such as 1,5 in one piece.
  const splitsNothing = (each: string): boolean =>
    sample(text, start, isAll, each, hints).every(({ cells }) => cells.length === 1);
  return read(text, start, isAll, [preferred ?? ',', ...DELIMITERS].find(splitsNothing) ?? ',', hints);
}

/** Returns the columns that a name may mean: those spelt exactly so or, failing that, but for case and spaces. */
export function columnsNamed(columns: readonly string[], name: string): number[] {
  const loosely = (text: string): string => text.trim().normalize().toLowerCase();
  const matching = (test: (column: string) => boolean): number[] =>
    columns.flatMap((column, index) => (test(column) ? [index] : []));
  const exact = matching((column) => column === name);
  return exact.length > 0 ? exact : matching((column) => loosely(column) === loosely(name));
}

function sample(text: string, start: number, isAll: boolean, delimiter: string, hints: TableHints): Row[] {
  const rows: Row[] = [];
  for (const row of splitRows(text, start, delimiter, hints.terminator, isAll)) {
    if (rows.push(row) === SAMPLE_ROWS) break;
  }
  return rows;
}

function read(text: string, start: number, isAll: boolean, delimiter: string, hints: TableHints): Reading {
  const rows = sample(text, start, isAll, delimiter, hints);
  const { hasHeader, findsTitles, names } = hints;
  if (!hasHeader)
    return { delimiter, header: undefined, columns: [], isGuess: false, hasNames: false, score: score(rows) };

  const candidates = findsTitles ? rows : rows.slice(0, 1);
  const holdsNames = (row: Row): boolean => names.every((name) => columnsNamed(decode(row), name).length > 0);
  const byShape = findsTitles ? (headerAfterGap(rows) ?? headerByShape(rows)) : rows[0];
  // A title may happen to be the name of a column, so the row that looks like a header is tried first.
  const byName =
    names.length > 0 ? [...(byShape ? [byShape] : []), ...candidates].find(holdsNames) : undefined;
  const header = byName ?? byShape;
  const above = rows.slice(0, header ? rows.indexOf(header) : 0);
  return {
    delimiter,
    header,
    columns: header ? decode(header) : [],
    isGuess: !byName && above.some((row) => filledCells(row) > 0),
    // `--by a,b` is two names by mistake, and no reason to read the header `a,b` as one column.
    hasNames: byName !== undefined && (byName.cells.length > 1 || !/[,;|]\S/.test(names.join(' '))),
    score: header && header.cells.length > 1 ? score(rows) : 0,
  };
}

/** Lines such as `Account,123` are titles if an empty row follows them, and then a wider row of names. */
function headerAfterGap(rows: readonly Row[]): Row | undefined {
  const widths = rows.map(({ cells }) => cells.findLastIndex((cell) => cell.trim() !== '') + 1);
  const widest = widths.indexOf(Math.max(...widths));
  const row = rows[widest];
  const isNames = row?.cells.slice(0, widths[widest]).every((cell) => /^\s*[^\s\d+-]/.test(cell));
  // A ragged record may look the same, but the rows below it are narrower again.
  const below = rows.slice(widest + 1).filter((each) => filledCells(each) > 0);
  const asWide = below.filter(({ cells }) => cells.length >= (widths[widest] as number));
  return widths[widest - 1] === 0 && isNames && asWide.length > below.length / 2 ? row : undefined;
}

/** A title fills no more than its first cell, above a table most of whose rows fill more. */
function headerByShape(rows: readonly Row[]): Row | undefined {
  const isWide = ({ cells }: Row): boolean => cells.slice(1).some((cell) => cell.trim() !== '');
  const firstWide = rows.findIndex(isWide);
  const below = rows.slice(firstWide).filter((row) => filledCells(row) > 0);
  const isTable = firstWide >= 0 && below.length > 1 && below.filter(isWide).length >= below.length * 0.9;
  return isTable ? rows[firstWide] : (rows.find((row) => filledCells(row) > 0) ?? rows[0]);
}

function filledCells({ cells }: Row): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}

function score(rows: readonly Row[]): number {
  const tally = new Map<number, number>();
  for (const { cells } of rows) {
    if (cells.length > 1) tally.set(cells.length, (tally.get(cells.length) ?? 0) + 1);
  }
  return Math.max(0, ...tally.values());
}

function decode({ cells }: Row): string[] {
  return cells.map((cell) => decodeLeniently(Buffer.from(cell, 'latin1')));
}
