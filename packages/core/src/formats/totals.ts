// Checks a row that is labelled as a total against the figures of the records above it.

import { readsLikeTotal } from './labels.js';
import type { ParsedRow } from './rows.js';

const DECIMAL_MARKS = ['.', ','] as const;
/** Digits with their marks and spaces, between a sign or a currency and a unit. The text is in Latin-1. */
const FIGURE = /^(\D{0,8}?)([.,]?\d[\d.,' \xa0\xc2\xe2\x80\xaf]*)(e[-+]?\d+)?(\D{0,8})$/i;
const CLOCK = /^\s*(\d+):(\d\d)(?::(\d\d))?\s*$/;

/** `unclear` if the figures do not add up, but the row lacks cells that every record has. */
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
}

export class ColumnSums {
  readonly #columns: ColumnFigures[];
  /** The columns in which a record has an empty cell. */
  readonly #gaps = new Set<number>();

  /** Only the columns in which the `candidates` have figures are added up. */
  constructor(candidates: readonly ParsedRow[]) {
    const indexes = candidates.flatMap(({ cells }) =>
      cells.flatMap(({ text }, index) => (/\d/.test(text) ? [index] : [])),
    );
    this.#columns = [...new Set(indexes)].flatMap((index) =>
      DECIMAL_MARKS.map((mark) => ({ index, mark, sum: 0, least: Infinity, most: -Infinity, addends: 0 })),
    );
  }

  /** Takes any row below the header. Subtotals, and rows of a single cell, are passed over. */
  add(row: ParsedRow): void {
    const { cells } = row;
    if (cells.length === 1 || readsLikeTotal(row)) return;
    if (cells.some(({ text }, index) => index > 0 && text !== ''))
      for (const [index, { text }] of cells.entries()) if (text === '') this.#gaps.add(index);
    for (const column of this.#columns) {
      const figure = figureOf(cells[column.index]?.text ?? '', column.mark);
      if (Number.isNaN(figure)) continue;
      column.sum += figure;
      column.least = Math.min(column.least, figure);
      column.most = Math.max(column.most, figure);
      if (figure !== 0) column.addends++;
    }
  }

  judge(row: ParsedRow): TotalVerdict {
    if (DECIMAL_MARKS.some((mark) => this.#bearsOut(row, mark))) return 'total';
    return row.cells.some(({ text }, index) => text === '' && !this.#gaps.has(index)) ? 'unclear' : 'record';
  }

  /**
   * Either every figure is its column's sum, or more are sums of several figures than are unexplained. A figure
   * within its column's range is explained, since it may be a mean or a rate.
   */
  #bearsOut({ cells }: ParsedRow, mark: string): boolean {
    const figures = this.#columns
      .filter((column) => column.mark === mark && column.addends > 0)
      .map((column) => ({ ...column, figure: figureOf(cells[column.index]?.text ?? '', mark) }))
      .filter(({ figure }) => !Number.isNaN(figure));
    const sums = figures.filter((each) => isSum(each.figure, each));
    const unexplained = figures.filter(
      (each) => !sums.includes(each) && (each.figure < each.least || each.figure > each.most),
    );
    if (sums.length === figures.length) return sums.length > 0;
    return sums.filter(({ addends }) => addends > 1).length > unexplained.length;
  }
}

/** The addends may have been rounded to the figure's last place, if that makes no more than 0.2% of it. */
function isSum(figure: number, { sum, addends }: ColumnFigures): boolean {
  const lastPlace = 10 ** -(String(figure).split('.')[1]?.length ?? 0);
  const rounding = Math.min(lastPlace * Math.sqrt(addends), Math.abs(sum) / 500);
  return Math.abs(figure - sum) <= rounding + 1e-9 * Math.max(1, Math.abs(sum));
}

/** Returns NaN if the text is no amount and no duration. */
function figureOf(text: string, mark: string): number {
  if (/^-?\d+$/.test(text)) return Number(text);
  const [, hours, minutes, seconds = 0] = CLOCK.exec(text) ?? [];
  if (hours) return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  const [, before = '', digits, exponent = '', after = ''] = FIGURE.exec(text) ?? [];
  if (digits === undefined) return Number.NaN;
  const plain = digits.replace(mark === '.' ? /[^\d.]/g : /[^\d,]/g, '').replace(',', '.');
  const sign = /[-(]|\xe2\x88\x92/.test(before) || after.trim() === '-' ? -1 : 1;
  return sign * Number(plain + exponent);
}
