// Writes rows as CSV or TSV, quoted as in RFC 4180.

import type { ByteWriter } from '../base/byte-writer.js';
import { SpillwayError } from '../base/errors.js';
import { show } from '../base/options.js';
import { jsonOf, writeNumber } from './json-writer.js';

export interface TableFormat {
  readonly delimiter: string;
  /** The fields to write. Without them, every row has to be an array. */
  readonly columns: readonly string[] | undefined;
  /** Whether fields outside `columns` are left out. Otherwise they are an error. */
  readonly dropsOtherFields: boolean;
  /** Whether text that a spreadsheet would run gets a leading apostrophe. */
  readonly escapesFormulas: boolean;
}

const LF = 0x0a;
const FORMULA = /^(?:=|[+\-@].*[(|!])/s;
/** A cell that starts so is quoted, lest a reader take it for padding, a comment, other quoting or a byte order mark. */
const DOUBTFUL_START = /^[ #'\ufeff]/;

export class TableWriter {
  /** How many cells were taken for formulas. */
  formulas = 0;
  readonly #out: ByteWriter;
  readonly #format: TableFormat;
  readonly #delimiter: number;
  readonly #columns: ReadonlySet<string>;
  /** For each ASCII character: 1 if it needs a closer look at the start of a cell, and 2 if it needs quotes anywhere. */
  readonly #special = new Uint8Array(128);
  /** Whether a number could hold the delimiter. */
  readonly #numbersAreText: boolean;

  constructor(out: ByteWriter, format: TableFormat) {
    this.#out = out;
    this.#format = format;
    this.#delimiter = format.delimiter.charCodeAt(0);
    this.#columns = new Set(format.columns);
    this.#numbersAreText = /[\w.+-]/.test(format.delimiter);
    for (const character of " #'=+-@") this.#special[character.charCodeAt(0)] = 1;
    for (const character of `"\r\n${format.delimiter}`) this.#special[character.charCodeAt(0)] = 2;
  }

  write(row: unknown): void {
    const out = this.#out;
    const start = out.length;
    if (Array.isArray(row)) this.#cells(row);
    else if (typeof row !== 'object' || row === null || !this.#format.columns) throw notARow(row);
    else if (!this.#fieldsInOrder(row)) {
      out.length = start;
      this.#cells(this.#pick(row as Record<string, unknown>));
    }
    // An empty line would be no row.
    if (out.length === start) out.text('""');
    out.byte(LF);
  }

  /** The usual case, at less cost. Returns false unless the row's fields are exactly the columns. */
  #fieldsInOrder(row: object): boolean {
    const columns = this.#format.columns as readonly string[];
    const { formulas } = this;
    let count = 0;
    for (const field in row) {
      if (field !== columns[count++]) {
        count = -1;
        break;
      }
      if (count > 1) this.#out.byte(this.#delimiter);
      this.#cell((row as Record<string, unknown>)[field]);
    }
    if (count !== columns.length) this.formulas = formulas;
    return count === columns.length;
  }

  #pick(row: Record<string, unknown>): unknown[] {
    const { columns = [], dropsOtherFields } = this.#format;
    const other = Object.keys(row).find((field) => !this.#columns.has(field) && row[field] !== undefined);
    if (other === undefined || dropsOtherFields)
      return columns.map((name) => (Object.hasOwn(row, name) ? row[name] : null));
    const message = `the row has the field ${show(other)}, but the table's columns are ${show(columns)}, as its first row has them. Give all of them as columns (--columns).`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  }

  #cells(cells: readonly unknown[]): void {
    for (let index = 0; index < cells.length; index++) {
      if (index > 0) this.#out.byte(this.#delimiter);
      this.#cell(cells[index]);
    }
  }

  #cell(value: unknown): void {
    if (typeof value === 'string') this.#text(value);
    else if (typeof value === 'number' && !this.#numbersAreText) writeNumber(this.#out, value);
    else if (value !== null && value !== undefined) this.#text(textOf(value));
  }

  #text(text: string): void {
    const out = this.#out;
    const special = this.#special;
    const { length } = text;
    out.reserve(length);
    const { bytes, length: start } = out;
    for (let index = 0; index < length; index++) {
      const unit = text.charCodeAt(index);
      if (unit >= 0x80 || (special[unit] as number) > (index === 0 ? 0 : 1))
        return void this.#specialText(text);
      bytes[start + index] = unit;
    }
    out.length = start + length;
  }

  #specialText(given: string): void {
    const isFormula = this.#format.escapesFormulas && FORMULA.test(given);
    const text = isFormula ? `'${given}` : given;
    const needsQuotes =
      DOUBTFUL_START.test(given) || /["\r\n]/.test(text) || text.includes(this.#format.delimiter);
    if (isFormula) this.formulas++;
    this.#out.text(needsQuotes ? `"${text.replaceAll('"', '""')}"` : text);
  }
}

/** A value as the text of a cell or a line. A date is in ISO 8601, bytes are in Base64, and other objects in JSON. */
export function textOf(value: unknown): string {
  if (typeof value !== 'object') return String(value);
  const json = jsonOf(value);
  return json.startsWith('"') ? JSON.parse(json) : json;
}

function notARow(row: unknown): SpillwayError {
  const message = `the row ${show(row)} does not fit a table, whose rows are all objects or all arrays. Map it to one, or write another format.`;
  return new SpillwayError('SPILLWAY_INPUT', message);
}
