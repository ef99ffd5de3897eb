// Reads a table some hundred rows at a time. The kernel indexes the cells where they stand, and every row is checked.
// But a cell becomes a JavaScript value only when a row is asked for with that field.

import { SpillwayError } from '../../base/errors.js';
import { KiB, MiB } from '../../base/options.js';
import type { Findings } from '../../formats/findings.js';
import { type ScanInput, Scanner } from '../../formats/scanner.js';
import {
  HAS_QUOTES,
  IS_IRREGULAR,
  MAY_EXCEED_ASCII,
  ROW_BOUNDS,
  ROW_CELLS,
  ROW_END,
  ROW_FLAGS,
  ROW_LINE,
  ROW_WORDS,
} from '../../kernel/cell-index.js';
import type { Address } from '../../kernel/exports.js';
import { type Kernel, Region } from '../../kernel/kernel.js';
import { decodeKeyText } from '../base/surrogates.js';
import { type IndexedRows, skipsBlanks, type TextRowFormat } from '../base/text-rows.js';
import { type CellField, type Cells, type RowMaker, rowMaker } from './row-maker.js';
import { TypedColumns, type Typing } from './typed-columns.js';

/** Few enough that the rows made of them are still young when V8 collects them. */
const MOST_ROWS = 1024;
/** Numbers with a point are read slowly until some have been weighed, so the first rows are few. */
const FIRST_ROWS = 64;
/** The text of so many bytes is not yet a large object for V8. */
const BATCH_BYTES = 96 * KiB;
const BOUNDS_SIZE = 256 * KiB;
export const SPLICE_ROOM = 2 * MiB;
const QUOTE = 0x22;

/** Some of a table's fields, in the order of its columns. */
export interface Selection {
  readonly fields: readonly CellField[];
  /** The maker for rows of each number of cells, up to the number that has all the fields. */
  readonly makers: (RowMaker | undefined)[];
}

export class TableReader implements Cells {
  readonly kernel: Kernel;
  readonly format: TextRowFormat;
  /** Empty if the rows are arrays. */
  readonly fields: readonly CellField[];
  /** For a TableSplicer, which cannot allocate while views of the rows are in use. Until then it takes no memory. */
  readonly room: Address;
  readonly #scanner: Scanner;
  readonly #typed: TypedColumns;
  readonly #all: Selection;
  readonly #entries: Address;
  readonly #bounds: Region;
  /** The kernel's memory. */
  #bytes: Buffer;
  #words = new Int32Array(0);
  /** The bytes of the rows as one character each. Slicing this is much faster than decoding each cell. */
  #text = '';
  #start: Address = 0;
  #end: Address = 0;

  constructor(kernel: Kernel, format: TextRowFormat, typing: Typing | undefined) {
    const { layout, names, maxRecordSize } = format;
    const settings = { layout: { ...layout, keys: [] }, maxRecordSize, skipsBlanks: skipsBlanks(format) };
    this.kernel = kernel;
    this.format = format;
    this.#scanner = new Scanner(kernel, settings);
    this.#typed = new TypedColumns(kernel, names, typing, MOST_ROWS);
    this.#entries = kernel.allocate(MOST_ROWS * ROW_WORDS * 4);
    this.#bounds = new Region(kernel, BOUNDS_SIZE);
    this.room = kernel.allocate(SPLICE_ROOM);
    this.#bytes = kernel.bytes;
    this.fields = (names ?? []).map((name, column) => ({ name, column, typed: this.#typed.indexOf(column) }));
    this.#all = this.select(names ?? []);
  }

  get findings(): Findings {
    return this.#scanner.findings;
  }

  /** The records that the reader stands at. */
  get source(): Buffer {
    return this.#bytes.subarray(this.#start, this.#end);
  }

  select(names: readonly string[]): Selection {
    const wanted = new Set(names);
    const fields = this.fields.filter(({ name }) => wanted.has(name));
    return { fields, makers: Array((fields.at(-1)?.column ?? -1) + 2).fill(undefined) };
  }

  /** Goes from some rows to the next. `originOf` is given the number of lines before a row. */
  *read(input: ScanInput, originOf: (line: number) => number): Generator<IndexedRows> {
    const { call } = this.kernel;
    this.#scanner.open(input);
    for (let hasMore = true; hasMore; ) {
      const most = this.#end === 0 ? FIRST_ROWS : MOST_ROWS;
      call.openIndex(this.#entries, most, this.#bounds.start, this.#bounds.size);
      hasMore = this.#scanner.advance((start) => this.#index(start));
      if (call.indexedRows() > 0) yield this.#checked(call.indexedRows(), originOf);
    }
  }

  /** Makes the rows with these numbers. A short row lacks its last fields. */
  rows(numbers: readonly number[], { fields, makers }: Selection = this.#all): unknown[] {
    this.expectText();
    if (!this.format.names) return numbers.map((row) => this.#array(row));
    const words = this.#words;
    const rows: unknown[] = [];
    for (let index = 0; index < numbers.length; index++) {
      const row = numbers[index] as number;
      const entry = this.#entryOf(row);
      const cells = Math.min(words[entry + ROW_CELLS] as number, makers.length - 1);
      const make = makers[cells] ?? addMaker(makers, fields, cells);
      rows.push(make(this, row, words[entry + ROW_BOUNDS] as number, words[entry + ROW_FLAGS] as number));
    }
    return rows;
  }

  cellCount(row: number): number {
    return this.#words[this.#entryOf(row) + ROW_CELLS] as number;
  }

  /** Has to come before `text`. */
  expectText(): void {
    this.#text ||= this.#bytes.toString('latin1', this.#start, this.#end);
  }

  text(row: number, column: number, bound: number, flags: number): string {
    const start = (this.#words[bound + column] as number) + 1;
    const end = this.#words[bound + column + 1] as number;
    if (flags !== 0 && !this.#isBare(start, end, flags)) return this.cell(row, column);
    return this.#text.slice(start - this.#start, end - this.#start);
  }

  /** Like `text`, for any cell and at any time. */
  cell(row: number, column: number): string {
    const { call } = this.kernel;
    const start = call.readCell(row, column);
    const end = call.readCellEnd();
    if (start < this.#start || end > this.#end || !this.#isAscii(start, end))
      return decodeKeyText(this.#bytes, start, end);
    this.expectText();
    return this.#text.slice(start - this.#start, end - this.#start);
  }

  typed(row: number, field: number): unknown {
    return this.#typed.value(row, field);
  }

  #entryOf(row: number): number {
    return (this.#entries >> 2) + row * ROW_WORDS;
  }

  /** Whether a cell's bytes are its characters. */
  #isBare(start: Address, end: Address, flags: number): boolean {
    if (flags & IS_IRREGULAR || (flags & HAS_QUOTES && this.#bytes[start] === QUOTE)) return false;
    return !(flags & MAY_EXCEED_ASCII) || this.#isAscii(start, end);
  }

  #isAscii(start: Address, end: Address): boolean {
    return this.kernel.call.isAscii(start, end) !== 0;
  }

  #index(start: Address): Address {
    const { call } = this.kernel;
    const bounds = this.#bounds;
    let next = call.indexRows(start, BATCH_BYTES);
    while (call.isIndexFull() && call.indexedRows() === 0) {
      call.openIndex(this.#entries, MOST_ROWS, bounds.ensure(bounds.size + 1), bounds.size);
      next = call.indexRows(next, BATCH_BYTES);
    }
    return next;
  }

  #checked(count: number, originOf: (line: number) => number): IndexedRows {
    const { bytes } = this.kernel;
    if (this.#words.length === 0) this.#words = new Int32Array(bytes.buffer as ArrayBuffer);
    const words = this.#words;
    const width = this.format.names?.length ?? Infinity;
    const [numbers, origins, starts, ends] = [Array(count), Array(count), Array(count), Array(count)];
    const wide: number[] = [];
    for (let row = 0, entry = this.#entryOf(0); row < count; row++, entry += ROW_WORDS) {
      numbers[row] = row;
      origins[row] = originOf(words[entry + ROW_LINE] as number);
      starts[row] = (words[words[entry + ROW_BOUNDS] as number] as number) + 1;
      ends[row] = words[entry + ROW_END];
      if ((words[entry + ROW_CELLS] as number) > width) wide.push(row);
    }
    [this.#bytes, this.#text, this.#start, this.#end] = [bytes, '', starts[0], ends[count - 1]];
    const faults = new Map<number, unknown>();
    for (const row of wide)
      if (!this.#isEmptyFrom(row, width)) faults.set(row, tooManyCells(this.cellCount(row), width));
    this.#typed.read(this, origins, faults);
    return { numbers, origins, starts, ends, bytes, faults };
  }

  #isEmptyFrom(row: number, first: number): boolean {
    for (let column = this.cellCount(row); column-- > first; )
      if (this.cell(row, column) !== '') return false;
    return true;
  }

  #array(row: number): unknown[] {
    const entry = this.#entryOf(row);
    const bound = this.#words[entry + ROW_BOUNDS] as number;
    const flags = this.#words[entry + ROW_FLAGS] as number;
    const cells: unknown[] = [];
    for (let column = 0, count = this.cellCount(row); column < count; column++) {
      const field = this.#typed.indexOf(column);
      cells.push(field < 0 ? this.text(row, column, bound, flags) : this.typed(row, field));
    }
    return cells;
  }
}

function addMaker(makers: Selection['makers'], fields: readonly CellField[], cells: number): RowMaker {
  makers[cells] = rowMaker(fields.filter(({ column }) => column < cells));
  return makers[cells];
}

function tooManyCells(cells: number, width: number): SpillwayError {
  const message = `the row has ${cells} cells, and the header ${width}. Quote any cell that holds the delimiter, or give header: false (--no-header) to read rows as arrays.`;
  return new SpillwayError('SPILLWAY_INPUT', message);
}
