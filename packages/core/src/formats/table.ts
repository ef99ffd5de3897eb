// Works out from the start of a table what its delimiter and its quoting are, and which row is its header.

import {
  columnsNamed,
  couldBeNames,
  couldOpenHeader,
  DELIMITERS,
  headerByShape,
  isYear,
  namesIn,
  readsLikeRecord,
  standsOut,
} from './header.js';
import { type Quoting, RFC_4180 } from './layout.js';
import { areQuotedByHabit } from './lookalikes.js';
import { detectQuoting, type GivenQuoting, type Specimen } from './quoting.js';
import {
  type Dialect,
  filledCells,
  firstRows,
  isAllQuoted,
  type ParsedRow,
  type Passage,
  usualWidth,
} from './rows.js';

const SAMPLE_ROWS = 100;

export interface TableHints {
  readonly terminator: string;
  /** The delimiter, if it is known. */
  readonly delimiter: string | undefined;
  /** The delimiter to take if it is anywhere in the sample. */
  readonly preferred: string | undefined;
  /** The whole quoting, or as much of it as is known. */
  readonly quoting: Quoting | GivenQuoting;
  readonly hasHeader: boolean;
  /** Whether lines above the header should be looked for. */
  readonly findsTitles: boolean;
  /** The fields that keys ask for as text. One that is a number may be the name of a column, if it is a year. */
  readonly fields: readonly string[];
}

interface Table extends Dialect {
  /** Missing if there is none, or if it runs past the sample. */
  readonly header: ParsedRow | undefined;
  readonly columns: readonly string[];
  /** The first rows below the header. */
  readonly rows: readonly ParsedRow[];
  /** Whether the header has the names that the keys ask for. */
  readonly hasNames: boolean;
  /** Whether title lines were told from the header by their shape alone. */
  readonly isGuess: boolean;
  /** Another delimiter that splits the rows just as well. */
  readonly rival?: string | undefined;
}

interface Candidate extends Table {
  /** How many rows have the usual number of cells, if that is more than one. */
  readonly score: number;
  /** Whether all rows, from the first line on, are well-formed and have the same several cells. */
  readonly isEven: boolean;
}

export function examineTable(passage: Passage, hints: TableHints): Table {
  const given = hints.quoting;
  if ('skipsSpaces' in given) return withBestDelimiter(passage, given, hints);
  const assumed = { ...RFC_4180, quote: given.quote ?? '"', hasBackslashes: given.hasBackslashes ?? false };
  const table = withBestDelimiter(passage, assumed, hints);
  // The wrong quoting may have hidden every delimiter, or garbled the names.
  const others = [{ quote: given.quote ?? "'" }, { skipsSpaces: true }, { quote: 'none' }] as const;
  const rows = [...(table.header ? [table.header] : []), ...table.rows];
  const isQuotedColumn =
    rows.some(isAllQuoted) && rows.every((row) => row.cells.length === 1 && isWellFormed(row));
  const isSound = (table.score > 0 || isQuotedColumn) && (table.hasNames || hints.fields.length === 0);
  const tries = isSound
    ? []
    : others.map((other) => withBestDelimiter(passage, { ...assumed, ...other }, hints));
  const rough =
    tries.find(({ hasNames }) => hasNames && !table.hasNames) ?? (table.score > 0 ? table : tries.at(-1));
  const quoting = detectQuoting(specimenOf(passage, rough ?? table), given);
  const isAssumed = JSON.stringify(quoting) === JSON.stringify(assumed);
  return isAssumed ? table : withBestDelimiter(passage, quoting, hints);
}

/** The header and the rows below it, to judge quotings by. */
export function specimenOf(passage: Passage, { header, delimiter, terminator }: Table): Specimen {
  const start = header?.start ?? passage.start;
  return { ...passage, start, delimiter, terminator, width: header ? 'first' : 'most' };
}

/** Whether the header could as well be a record. */
export function isHeaderDoubtful({ header, rows, hasNames, delimiter }: Table): boolean {
  return (
    header !== undefined && !hasNames && !standsOut(header, rows) && !isVouchedFor(header, rows, delimiter)
  );
}

/** Whether the header has figures like those of the records. */
export function isHeaderSuspect(table: Table): boolean {
  return isHeaderDoubtful(table) && readsLikeRecord(table.header as ParsedRow, table.rows);
}

/** Whether a first row is quoted as lookalikes.ts has it for a header that could be mistaken. */
function isVouchedFor(row: ParsedRow, below: readonly ParsedRow[], delimiter: string): boolean {
  return (
    isAllQuoted(row) &&
    below.every(({ cells }) => cells.length === row.cells.length) &&
    !areQuotedByHabit(below, delimiter)
  );
}

/** The share of the rows below the header that are as wide as most. */
export function evenness({ rows }: Table): number {
  const [width, filled] = [usualWidth(rows), rows.filter((row) => filledCells(row).length > 0)];
  return filled.filter(({ cells }) => cells.length === width).length / Math.max(filled.length, 1);
}

function withBestDelimiter(passage: Passage, quoting: Quoting, hints: TableHints): Candidate {
  const { delimiter, preferred, terminator } = hints;
  const dialectOf = (each: string): Dialect => ({ delimiter: each, terminator, quoting });
  const isPreferred = preferred !== undefined && passage.text.includes(preferred, passage.start);
  const known = delimiter ?? (isPreferred ? preferred : undefined);
  const candidates = (known ? [known] : DELIMITERS).map((each) => read(passage, dialectOf(each), hints));
  const rank = (a: Candidate, b: Candidate): number =>
    Number(b.hasNames) - Number(a.hasNames) || Number(b.isEven) - Number(a.isEven) || b.score - a.score;
  const [best, second] = candidates.toSorted(rank) as [Candidate, Candidate?];
  const isTie = second?.isEven && rank(best, second) === 0 && !splitsFigures(best, second.delimiter);
  if (known || best.score > 0) return isTie ? { ...best, rival: second.delimiter } : best;

  // There is one column. A delimiter that splits no row keeps a value such as 1,5 in one piece.
  const splitsNothing = (each: string): boolean =>
    firstRows(passage, dialectOf(each), SAMPLE_ROWS).every(({ cells }) => cells.length === 1);
  return read(passage, dialectOf([preferred ?? ',', ...DELIMITERS].find(splitsNothing) ?? ','), hints);
}

/** Whether each record has the character between two digits, where it is a decimal mark or a part of a code. */
function splitsFigures({ rows }: Table, character: string): boolean {
  const pattern = new RegExp(`\\d[${character}]\\d`);
  return rows.every(({ cells }) => cells.some(({ text }) => pattern.test(text)));
}

function read(passage: Passage, dialect: Dialect, { hasHeader, findsTitles, fields }: TableHints): Candidate {
  const rows = firstRows(passage, dialect, SAMPLE_ROWS);
  const [first] = rows;
  const fits = (row: ParsedRow): boolean => row.cells.length === first?.cells.length && isWellFormed(row);
  const isEven = first !== undefined && first.cells.length > 1 && rows.every(fits);
  const table = { ...dialect, isEven, header: undefined, columns: [], rows, isGuess: false, hasNames: false };
  if (!hasHeader) return { ...table, score: score(rows) };

  const names = fields.filter((field) => !/^\d+$/.test(field) || isYear(field));
  const holdsNames = (row: ParsedRow): boolean =>
    names.every((name) => columnsNamed(namesIn(row), name).length > 0) &&
    (!names.every(isYear) || couldBeNames(row));
  const mayBeTitle = findsTitles && first && !isVouchedFor(first, rows.slice(1), dialect.delimiter);
  const byShape = mayBeTitle ? headerByShape(rows) : first;
  // A title may happen to be the name of a column, so the row that looks like a header is tried first.
  const candidates = [...(byShape ? [byShape] : []), ...(findsTitles ? rows : [])];
  const byName = names.length > 0 ? candidates.find(holdsNames) : undefined;
  const header = byName ?? byShape;
  if (!header) return { ...table, score: 0 };
  const index = rows.indexOf(header);
  // Figures such as `1;2` below a single name are that column's values, unless a key counts on other columns.
  const isOneColumn =
    header.cells.length === 1 ||
    (first?.cells.length === 1 &&
      !couldOpenHeader(header.cells[0]?.text ?? '') &&
      names.length === fields.length);
  return {
    ...dialect,
    isEven,
    header,
    columns: namesIn(header),
    rows: rows.slice(index + 1),
    isGuess: !byName && rows.slice(0, index).some((row) => filledCells(row).length > 0),
    // `--by a,b` is two names by mistake, and no reason to read the header `a,b` as one column.
    hasNames: byName !== undefined && (byName.cells.length > 1 || !/[,;|]\S/.test(names.join(' '))),
    score: isOneColumn ? 0 : score(rows),
  };
}

function isWellFormed({ cells }: ParsedRow): boolean {
  return cells.every(({ quotes }) => quotes === 'none' || quotes === 'closed');
}

function score(rows: readonly ParsedRow[]): number {
  const split = rows.filter(({ cells }) => cells.length > 1);
  const width = usualWidth(split);
  return split.filter(({ cells }) => cells.length === width).length;
}
