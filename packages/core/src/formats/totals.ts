// Checks a row that is labelled as a total against the figures of the records above it.

import { opensLikeTotal, readsLikeTotal } from './labels.js';
import type { ParsedRow } from './rows.js';

const DECIMAL_MARKS = ['.', ','] as const;
/** Stands for the mark that each figure seems to have. That is enough to doubt a row, but not to leave it out. */
const OWN_MARK = '';
/** Digits with their marks and spaces, between a sign or a currency and a unit. The text is in Latin-1. */
const FIGURE = /^(\D{0,8}?)([.,]?\d[\d.,' \xa0\xc2\xe2\x80\xaf]*)(e[-+]?\d+)?(\D{0,8})$/i;
const CLOCK = /^\s*(\d+):(\d\d)(?::(\d\d))?\s*$/;

/** `unclear` if the figures do not add up, but the row does not fit among the records either. */
export type TotalVerdict = 'total' | 'record' | 'unclear';

/** The figures of one column, read with one decimal mark. */
interface ColumnFigures {
  readonly index: number;
  readonly mark: string;
  sum: number;
  least: number;
  most: number;
  /** How many are not zero. */
  addends: number;
  /** The figures of the candidates, and those of them that the sum has been on its way. */
  readonly sought: readonly number[];
  readonly passed: Set<number>;
}

/** A figure of a row that may be a total, with those of its column. */
interface Figure extends ColumnFigures {
  readonly figure: number;
}

export class ColumnSums {
  readonly #columns: ColumnFigures[];
  /** The columns in which a record has an empty cell. */
  readonly #gaps = new Set<number>();
  /** The columns in which a record has text without a digit, unlike a number, a date or an id. */
  readonly #worded = new Set<number>();

  /** Only the columns in which the `candidates` have figures are added up. */
  constructor(candidates: readonly ParsedRow[]) {
    const indexes = candidates.flatMap(({ cells }) =>
      cells.flatMap(({ text }, index) => (/\d/.test(text) ? [index] : [])),
    );
    this.#columns = [...new Set(indexes)].flatMap((index) =>
      [...DECIMAL_MARKS, OWN_MARK].map((mark) => ({
        index,
        mark,
        sum: 0,
        least: Infinity,
        most: -Infinity,
        addends: 0,
        sought: candidates.map(({ cells }) => figureOf(cells[index]?.text ?? '', mark)),
        passed: new Set<number>(),
      })),
    );
  }

  /** Takes any row below the header. Subtotals, and rows of a single cell, are passed over. */
  add(row: ParsedRow): void {
    const { cells } = row;
    if (cells.length === 1) return;
    // A row such as `Total net` may be a record, so it counts towards a total. It does not show what records are like.
    const isPlain = !opensLikeTotal(row);
    if (!isPlain && readsLikeTotal(row)) return;
    if (isPlain && cells.some(({ text }, index) => index > 0 && text !== ''))
      for (const [index, { text }] of cells.entries()) {
        if (text === '') this.#gaps.add(index);
        else if (!/\d/.test(text)) this.#worded.add(index);
      }
    for (const column of this.#columns) {
      if (!isPlain && column.mark === OWN_MARK) continue;
      const figure = figureOf(cells[column.index]?.text ?? '', column.mark);
      if (Number.isNaN(figure)) continue;
      column.sum += figure;
      column.least = Math.min(column.least, figure);
      column.most = Math.max(column.most, figure);
      if (figure !== 0) column.addends++;
      for (const each of column.sought)
        if (Math.abs(each - column.sum) <= 1e-9 * Math.abs(each)) column.passed.add(each);
    }
  }

  judge(row: ParsedRow): TotalVerdict {
    if (DECIMAL_MARKS.some((mark) => this.#bearsOut(row, mark))) return 'total';
    return this.#standsOut(row) ? 'unclear' : 'record';
  }

  /** Whether a row right above a total may be one too, such as `Total net`. */
  mayBeSubtotal(row: ParsedRow): boolean {
    return opensLikeTotal(row) && this.#standsOut(row);
  }

  /** It lacks a cell that every record has, has its label among numbers, or has figures that are more like sums. */
  #standsOut({ cells }: ParsedRow): boolean {
    if (cells.some(({ text }, index) => text === '' && !this.#gaps.has(index))) return true;
    if (!this.#worded.has(cells.findIndex(({ text }) => text.trim() !== ''))) return true;
    const outliers = this.#figuresOf(cells, OWN_MARK).filter(isOutOfRange);
    return outliers.length > 0 && outliers.every(isLikeSum);
  }

  #figuresOf(cells: ParsedRow['cells'], mark: string): Figure[] {
    return this.#columns
      .filter((column) => column.mark === mark && column.addends > 0)
      .map((column) => ({ ...column, figure: figureOf(cells[column.index]?.text ?? '', mark) }))
      .filter(({ figure }) => !Number.isNaN(figure));
  }

  /**
   * Either every figure is its column's sum, or more are sums of several figures than are unexplained. A figure
   * within its column's range is explained, since it may be a mean or a rate.
   */
  #bearsOut({ cells }: ParsedRow, mark: string): boolean {
    const figures = this.#figuresOf(cells, mark);
    const sums = figures.filter((each) => isSum(each.figure, each));
    const unexplained = figures.filter((each) => !sums.includes(each) && isOutOfRange(each));
    if (sums.length === figures.length) return sums.length > 0;
    return sums.filter(({ addends }) => addends > 1).length > unexplained.length;
  }
}

function isOutOfRange({ figure, least, most }: Figure): boolean {
  return figure < least || figure > most;
}

/** Whether a figure is the sum of the first records or of all but one, or is nearer to the sum than to any record. */
function isLikeSum({ figure, sum, least, most, addends, passed }: Figure): boolean {
  const missing = sum - figure;
  const slack = 1e-9 * Math.abs(sum);
  if (passed.has(figure) || (missing >= least - slack && missing <= most + slack)) return true;
  // Two records say little of how large a third may be.
  const reach = addends > 2 ? Infinity : Math.abs(sum);
  return Math.abs(missing) < Math.min(Math.abs(figure - least), Math.abs(figure - most), reach);
}

/** The addends may have been rounded to the figure's last place, if that makes no more than 0.2% of it. */
function isSum(figure: number, { sum, addends }: ColumnFigures): boolean {
  const lastPlace = 10 ** -(String(figure).split('.')[1]?.length ?? 0);
  const rounding = Math.min(lastPlace * Math.sqrt(addends), Math.abs(sum) / 500);
  return Math.abs(figure - sum) <= rounding + 1e-9 * Math.max(1, Math.abs(sum));
}

/** The last mark is the decimal mark, unless three digits follow it and the other mark does not come before it. */
function ownMark(digits: string): string {
  const [, last = '.', places = ''] = /([.,])(\d*)[^.,]*$/.exec(digits) ?? [];
  const other = last === '.' ? ',' : '.';
  return places.length === 3 && !digits.includes(other) ? other : last;
}

/** Returns NaN if the text is no amount and no duration. */
function figureOf(text: string, mark: string): number {
  if (/^-?\d+$/.test(text)) return Number(text);
  const [, hours, minutes, seconds = 0] = CLOCK.exec(text) ?? [];
  if (hours) return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  const [, before = '', digits, exponent = '', after = ''] = FIGURE.exec(text) ?? [];
  if (digits === undefined) return Number.NaN;
  const decimal = mark === OWN_MARK ? ownMark(digits) : mark;
  const plain = digits.replace(decimal === '.' ? /[^\d.]/g : /[^\d,]/g, '').replace(',', '.');
  const sign = /[-(]|\xe2\x88\x92/.test(before) || after.trim() === '-' ? -1 : 1;
  return sign * Number(plain + exponent);
}
