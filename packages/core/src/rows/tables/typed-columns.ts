// The typed cells of indexed rows. All are read, wanted or not, since one may make its row bad or be evidence of how the
// others are written. The kernel reads plain values a column at a time, and a RowTyper gets the rest.

import type { Address } from '../../kernel/exports.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Alteration } from '../base/alterations.js';
import type { TypedField } from '../base/typed-field.js';
import type { RowTyper } from '../base/typing.js';

export interface Typing {
  readonly typer: RowTyper;
  readonly alterations: Alteration[];
}

interface CellSource {
  cellCount(row: number): number;
  cell(row: number, column: number): string;
}

interface TypedColumn extends Pick<TypedField, 'property' | 'type'> {
  readonly column: number;
  /** Its index among the typer's fields. */
  readonly field: number;
  /** The forms of plain date that the typer has read. It notes only the first of each. */
  dateForms: number;
  /** The Dates that have been made, by row. A function may change one, so each is made once. */
  dates: Date[] | undefined;
}

type Values = Record<string | number, unknown>;

/** Has no properties, so that any name can be assigned to an object that inherits from it. */
const BARE = Object.create(null);

export class TypedColumns {
  readonly #kernel: Kernel;
  readonly #typing: Typing | undefined;
  readonly #columns: readonly TypedColumn[];
  readonly #indexes: number[] = [];
  readonly #mostRows: number;
  /** For each column, an f64 for each row. NaN stands for null or for a value in `#others`. */
  readonly #numbers: Address;
  /** A byte for each row, which is set if the row has cells for the typer. */
  readonly #unread: Address;
  #doubles = new Float64Array(0);
  #others: (Values | undefined)[] = [];

  constructor(
    kernel: Kernel,
    names: readonly string[] | undefined,
    typing: Typing | undefined,
    mostRows: number,
  ) {
    this.#kernel = kernel;
    this.#typing = typing;
    this.#mostRows = mostRows;
    this.#columns = (typing?.typer.fields ?? []).flatMap(({ property, type }, field) => {
      const column = names ? names.indexOf(String(property)) : Number(property);
      return column >= 0 && type !== 'text'
        ? [{ property, type, column, field, dateForms: 0, dates: undefined }]
        : [];
    });
    for (const [index, { column }] of this.#columns.entries()) this.#indexes[column] = index;
    this.#numbers = kernel.allocate(this.#columns.length * mostRows * 8);
    this.#unread = kernel.allocate(mostRows);
  }

  /** Returns -1 for a column of text. */
  indexOf(column: number): number {
    return this.#indexes[column] ?? -1;
  }

  /** Where a column's f64 stand, with NaN for null, if that tells all its values. Is zero for a column of text. */
  placeOfNumbers(column: number): Address | undefined {
    const index = this.indexOf(column);
    if (index < 0) return 0;
    const { type } = this.#columns[index] as TypedColumn;
    const isPlain = (type === 'number' || type === 'integer') && this.#others.length === 0;
    return isPlain ? this.#numbers + index * this.#mostRows * 8 : undefined;
  }

  value(row: number, index: number): unknown {
    const number = this.#number(row, index);
    if (Number.isNaN(number)) return this.#other(row, index);
    const { type, dates } = this.#columns[index] as TypedColumn;
    if (type === 'number') return number;
    // No integer is minus zero.
    if (type === 'integer') return number + 0;
    if (!dates) return type === 'bigint' ? BigInt(number) : number === 1;
    dates[row] ??= new Date(number);
    return dates[row];
  }

  /** Where the f64 of a typed column stand. If it `hasOthers`, only `value` can tell whether a NaN is null. */
  plainCells(index: number): Pick<TypedField, 'type'> & { numbers: Address; hasOthers: boolean } {
    const { type } = this.#columns[index] as TypedColumn;
    return { type, numbers: this.#numbers + index * this.#mostRows * 8, hasOthers: this.#others.length > 0 };
  }

  /** Reads the rows that the kernel has indexed, but for those in `faults`, and adds to these. */
  read(cells: CellSource, origins: readonly number[], faults: Map<number, unknown>): void {
    if (!this.#typing || this.#columns.length === 0) return;
    const { typer, alterations } = this.#typing;
    const unread = this.#readPlainCells(typer, origins.length, faults.size === 0);
    const numbers: number[] = [];
    for (let row = unread.indexOf(1); row >= 0; row = nextSet(unread, row))
      if (!faults.has(row)) numbers.push(row);
    this.#others = [];
    if (numbers.length === 0) return;
    const typed = { rows: numbers.map((row) => this.#unreadCells(cells, row)), faults: new Map() };
    typer.apply(
      typed,
      numbers.map((row) => origins[row] as number),
      alterations,
    );
    this.#others = Array(origins.length);
    for (const [index, row] of numbers.entries()) this.#others[row] = typed.rows[index];
    for (const [index, fault] of typed.faults) faults.set(numbers[index] as number, fault);
  }

  /** Returns a byte for each row, which is set if it has other typed cells. */
  #readPlainCells(typer: RowTyper, count: number, typesAllRows: boolean): Uint8Array {
    const { bytes, call } = this.#kernel;
    if (this.#doubles.length === 0) this.#doubles = new Float64Array(bytes.buffer as ArrayBuffer);
    const unread = bytes.subarray(this.#unread, this.#unread + count).fill(0);
    for (let index = 0; index < this.#columns.length; index++) {
      const typed = this.#columns[index] as TypedColumn;
      const { type, column, field } = typed;
      const out = this.#numbers + index * this.#mostRows * 8;
      if (type === 'number') call.readNumbers(column, typer.plainPoints(field), out, this.#unread);
      else if (type === 'date') {
        const forms = call.readDates(column, typed.dateForms, out, this.#unread);
        if (typesAllRows) typed.dateForms |= forms;
        typed.dates = Array(count);
      } else if (type === 'bigint' || type === 'integer') call.readNumbers(column, 0, out, this.#unread);
      else if (type === 'boolean') call.readBooleans(column, out, this.#unread);
      else {
        this.#doubles.fill(NaN, out >> 3, (out >> 3) + count);
        unread.fill(1);
      }
    }
    return unread;
  }

  #unreadCells(cells: CellSource, row: number): Values {
    const values: Values = Object.create(BARE);
    const count = cells.cellCount(row);
    for (let index = 0; index < this.#columns.length; index++) {
      const { property, column } = this.#columns[index] as TypedColumn;
      if (column < count && Number.isNaN(this.#number(row, index)))
        values[property] = cells.cell(row, column);
    }
    return values;
  }

  #number(row: number, index: number): number {
    return this.#doubles[(this.#numbers >> 3) + index * this.#mostRows + row] as number;
  }

  #other(row: number, index: number): unknown {
    return this.#others[row]?.[(this.#columns[index] as TypedColumn).property] ?? null;
  }
}

function nextSet(marks: Uint8Array, after: number): number {
  return marks[after + 1] ? after + 1 : marks.indexOf(1, after + 1);
}
