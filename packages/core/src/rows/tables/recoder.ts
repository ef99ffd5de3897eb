// Turns the records of one table into stretches of the rows of another, without making a string of any cell.

import { inputOf } from '../../formats/scanner.js';
import type { Kernel } from '../../kernel/kernel.js';
import { KEY_TABLE_CELL, PAYLOAD_LENGTH_MASK, RECORD_HEADER } from '../../kernel/protocol.js';
import { RecordScanner } from '../../runs/record-scanner.js';
import type { TextRowFormat } from '../base/text-rows.js';
import { type CellRules, loadCellRules } from './cell-rules.js';

/**
 * Cells in the output's quoting, each after a delimiter, with one character for each byte. If some were formulas, their
 * number comes too.
 */
export type EncodedCells = string | readonly [text: string, formulas: number];

export class TableRecoder {
  readonly #kernel: Kernel;
  readonly #records: RecordScanner;
  /** The formulas in the arena's records, by their index. */
  readonly #formulas = new Map<number, number>();

  /** `columns` are those to keep, from zero. */
  constructor(kernel: Kernel, from: TextRowFormat, columns: readonly number[], to: CellRules) {
    const keys = columns.map((column) => ({ type: KEY_TABLE_CELL, descending: false, column }));
    this.#kernel = kernel;
    this.#records = new RecordScanner(kernel, {
      layout: { ...from.layout, keys },
      maxRecordSize: from.maxRecordSize,
    });
    loadCellRules(kernel, to, () => {
      const index = kernel.call.arenaCount();
      this.#formulas.set(index, (this.#formulas.get(index) ?? 0) + 1);
    });
  }

  /** Takes whole records, and returns the cells of each. */
  recode(input: Uint8Array): EncodedCells[] {
    const rows: EncodedCells[] = [];
    for (const { start, end } of this.#records.scan(inputOf(input))) {
      const bytes = this.#kernel.view(start, end - start);
      const view = new DataView(bytes.buffer, start, bytes.length);
      const text = bytes.toString('latin1');
      const first = rows.length;
      for (let record = 0; record < bytes.length; ) {
        const payload = record + RECORD_HEADER + view.getInt32(record, true);
        rows.push(text.slice(record + RECORD_HEADER, payload));
        record = payload + (view.getInt32(record + 4, true) & PAYLOAD_LENGTH_MASK);
      }
      for (const [index, count] of this.#formulas)
        rows[first + index] = [rows[first + index] as string, count];
      this.#formulas.clear();
    }
    return rows;
  }
}
