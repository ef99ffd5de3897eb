// Turns the records of one table into stretches of the rows of another, without making a string of any cell.

import { ByteWriter } from '../base/byte-writer.js';
import { KiB } from '../base/options.js';
import { inputOf } from '../formats/scanner.js';
import type { Kernel } from '../kernel/kernel.js';
import { KEY_CELL, RECORD_HEADER } from '../kernel/protocol.js';
import { recordEnd } from '../runs/record.js';
import { PartReader } from './parts.js';
import { RecordScanner } from './record-scanner.js';
import { type TableFormat, TableWriter } from './table-writer.js';
import type { TextRowFormat } from './text-rows.js';

/** Cells in the output's quoting, with one character for each byte. If some were formulas, their number comes too. */
export type EncodedCells = string | readonly [text: string, formulas: number];

export class TableRecoder {
  readonly #kernel: Kernel;
  readonly #records: RecordScanner;
  readonly #columns: number;
  readonly #parts = new PartReader();
  readonly #out = new ByteWriter(64 * KiB);
  readonly #writer: TableWriter;

  /** `columns` are those to keep, from zero. */
  constructor(kernel: Kernel, from: TextRowFormat, columns: readonly number[], to: TableFormat) {
    const keys = columns.map((column) => ({ type: KEY_CELL, descending: false, column }));
    this.#kernel = kernel;
    this.#records = new RecordScanner(kernel, {
      layout: { ...from.layout, keys },
      maxRecordSize: from.maxRecordSize,
      answers: [],
    });
    this.#columns = columns.length;
    this.#writer = new TableWriter(this.#out, to);
  }

  /** Takes whole records, and returns the cells of each. */
  recode(input: Uint8Array): EncodedCells[] {
    const [out, writer] = [this.#out, this.#writer];
    const ends: number[] = [];
    const formulas = new Map<number, number>();
    out.clear();
    for (const { start, end } of this.#records.scan(inputOf(input))) {
      const parts = this.#parts.open(this.#kernel.bytes, start);
      for (let record = start; record < end; record = recordEnd(parts.bytes, record)) {
        parts.at = record + RECORD_HEADER;
        writer.startRow();
        for (let left = this.#columns; left > 0; left--) writer.part(parts);
        if (writer.formulas > 0) formulas.set(ends.length, writer.takeFormulas());
        ends.push(out.length);
      }
    }
    const text = out.content.toString('latin1');
    const rows: EncodedCells[] = ends.map((end, index) => text.slice(index > 0 ? ends[index - 1] : 0, end));
    for (const [index, count] of formulas) rows[index] = [rows[index] as string, count];
    return rows;
  }
}
