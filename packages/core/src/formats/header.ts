// Tells the header of a table from the titles above it and the records below it.

import { decodeLeniently } from './charset.js';
import { filledCells, type ParsedRow, usualWidth } from './rows.js';

/** The order breaks ties. If every row has a semicolon and a comma, the comma is more likely a decimal mark. */
export const DELIMITERS = ['\t', ';', ',', '|'];
/** What a first comment line looks like, and what all such lines start with. */
export const COMMENT_STYLES: readonly (readonly [first: RegExp, line: RegExp])[] = [
  [/^@(?=(HD|SQ|RG|PG|CO)\t)/, /^@[A-Z]{2}\t/],
  [/^(browser (?=position|hide)|track (?=\w+=))/, /^(#|browser |track )/],
  [/^#/, /^#/],
  [/^%(?=[%\s])/, /^%/],
  [/^\/\/(?=\s)/, /^\/\//],
  [/^--(?= \w)/, /^--(\s|$)/],
  [/^!(?=\w+_\w+\t)/, /^!/],
];
/** Starts like a number, an amount or a date. */
const FIGURE = /^\s*[-+($]*\.?\d/;
const YEAR = /^\s*(1[89]|2[01])\d\d(\s*[-/]?\s*[QMH]\d\d?|[-/]\d\d|\s+\[.*\])?\s*$/;
const COMMON_NAME =
  /(^|[\s_#.-])(id|key|name|title|type|value|code|date|time|text|label|city|country|state|category|description|status|e?mail|url|word|item|user|address)s?$/i;

export function looksLikeComment(firstLine: string): boolean {
  return COMMENT_STYLES.some(([first]) => first.test(firstLine));
}

/** Whether the text is a number, an amount, a date or a time. */
export function isFigure(text: string): boolean {
  return FIGURE.test(text) && !/[a-z]/i.test(text.replace(/\d[TZe]/g, ''));
}

/** Whether a header could start with this text. An apostrophe may stand before a sign, to escape it. */
export function couldOpenHeader(text: string): boolean {
  return !FIGURE.test(text.replace(/^'/, '')) || /^\s*(1[89]|2[01])\d\d/.test(text);
}

export function isCommonName(text: string): boolean {
  return COMMON_NAME.test(text.trim());
}

export function isYear(text: string): boolean {
  return YEAR.test(text);
}

export function namesIn({ cells }: ParsedRow): string[] {
  return cells.map(({ text }) => decodeLeniently(Buffer.from(text, 'latin1')));
}

/** Returns the columns that a name may mean: those spelt exactly so or, failing that, but for case, spaces and a `#`. */
export function columnsNamed(columns: readonly string[], name: string): number[] {
  const loosely = (text: string): string => text.trim().normalize().toLowerCase();
  const tests = [
    (column: string) => column === name,
    (column: string) => loosely(column) === loosely(name),
    (column: string) => loosely(column.replace(/^#+/, '')) === loosely(name),
  ];
  const matches = tests.map((test) => columns.flatMap((column, index) => (test(column) ? [index] : [])));
  return matches.find((each) => each.length > 0) ?? [];
}

/** Whether every cell that is filled could name a column: it is a word or a year. */
export function couldBeNames(row: ParsedRow): boolean {
  return filledCells(row).every((cell) => !FIGURE.test(cell) || isYear(cell));
}

/** Whether the row has words or years over a column of other figures. */
export function standsOverFigures(row: ParsedRow, below: readonly ParsedRow[]): boolean {
  const isOver = (name: string, index: number): boolean => {
    const cells = columnOf(below, index);
    return (
      name.trim() !== '' &&
      isMostly(cells, (cell) => FIGURE.test(cell)) &&
      !(isYear(name) && isMostly(cells, isYear))
    );
  };
  return couldBeNames(row) && row.cells.some(({ text }, index) => isOver(text, index));
}

/** Whether anything sets the row apart from those below it, as a header would be. */
export function standsOut(row: ParsedRow, below: readonly ParsedRow[]): boolean {
  const differs = (name: string, index: number): boolean => {
    const cells = columnOf(below, index);
    if (COMMON_NAME.test(name.trim())) return !isMostly(cells, (cell) => COMMON_NAME.test(cell));
    return name.trim() !== '' && cells.length > 0 && cells.every((cell) => shapeOf(cell) !== shapeOf(name));
  };
  if (below.length === 0 || standsOverFigures(row, below)) return true;
  const isRecord = row.cells.some(({ text }, index) => FIGURE.test(text) && !differs(text, index));
  return !isRecord && row.cells.some(({ text }, index) => differs(text, index));
}

/** Whether the row has no usual name, and a figure other than a year over a column of figures. */
export function readsLikeRecord({ cells }: ParsedRow, below: readonly ParsedRow[]): boolean {
  return (
    !cells.some(({ text }) => isCommonName(text)) &&
    cells.some(
      ({ text }, index) => isFigure(text) && !isYear(text) && isMostly(columnOf(below, index), isFigure),
    )
  );
}

/** Finds the header by the shape of the rows alone. */
export function headerByShape(rows: readonly ParsedRow[]): ParsedRow | undefined {
  return headerAfterGap(rows) ?? headerBelowNarrowRows(rows) ?? headerBelowTitles(rows);
}

/** Lines such as `Account,123` are titles if an empty row follows them, and then a wider row of names. */
function headerAfterGap(rows: readonly ParsedRow[]): ParsedRow | undefined {
  const widths = rows.map(({ cells }) => cells.findLastIndex(({ text }) => text.trim() !== '') + 1);
  const widest = widths.indexOf(Math.max(...widths));
  const row = rows[widest];
  if (!row || widths[widest - 1] !== 0) return undefined;
  const names = filledCells(row);
  const isNames =
    couldBeNames(row) && names.length >= (widths[widest] as number) - Number(names.some(isYear));
  // A ragged record may look the same, but the rows below it are narrower again.
  const below = filledRows(rows.slice(widest + 1));
  const asWide = below.filter(({ cells }) => cells.length >= (widths[widest] as number));
  return isNames && asWide.length > below.length / 2 ? row : undefined;
}

/** Without an empty row, they are titles if the first row of the table's width has names over figures. */
function headerBelowNarrowRows(rows: readonly ParsedRow[]): ParsedRow | undefined {
  const width = usualWidth(rows);
  const index = rows.findIndex(({ cells }) => cells.length >= width);
  const [row, below] = [rows[index], filledRows(rows.slice(index + 1))];
  const isTable = index > 0 && below.length > 1 && isMostly(below, ({ cells }) => cells.length === width);
  return isTable && row && filledCells(row).length === width && standsOverFigures(row, below)
    ? row
    : undefined;
}

/** A title fills no more than its first cell, above a table most of whose rows fill more. */
function headerBelowTitles(rows: readonly ParsedRow[]): ParsedRow | undefined {
  const isWide = ({ cells }: ParsedRow): boolean => cells.slice(1).some(({ text }) => text.trim() !== '');
  const firstWide = rows.findIndex(isWide);
  const below = filledRows(rows.slice(firstWide));
  const isTable = firstWide >= 0 && below.length > 1 && below.filter(isWide).length >= below.length * 0.9;
  return isTable ? rows[firstWide] : (filledRows(rows)[0] ?? rows[0]);
}

function filledRows(rows: readonly ParsedRow[]): ParsedRow[] {
  return rows.filter((row) => filledCells(row).length > 0);
}

function columnOf(rows: readonly ParsedRow[], index: number): string[] {
  return rows.map(({ cells }) => cells[index]?.text.trim() ?? '').filter((text) => text !== '');
}

function isMostly<T>(items: readonly T[], test: (item: T) => boolean): boolean {
  return items.filter(test).length > items.length * 0.6;
}

/** A bit for each kind of character that the text has. */
function shapeOf(text: string): number {
  const kinds = [/[a-z]/, /[A-Z]/, /\d/, /[_@/:]/];
  return kinds.reduce((shape, kind) => shape * 2 + Number(kind.test(text)), 0);
}
