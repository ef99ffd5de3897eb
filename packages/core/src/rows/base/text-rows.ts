// Turns lines into strings. The kernel finds the records, so line ends and charsets are read exactly as for a sort.

import type { Findings } from '../../formats/findings.js';
import type { TextLayout } from '../../formats/layout.js';
import type { ScanInput } from '../../formats/scanner.js';
import type { Kernel } from '../../kernel/kernel.js';
import { KEY_CELL, KEY_LINE, PAYLOAD_LENGTH_MASK, RECORD_HEADER } from '../../kernel/protocol.js';
import { RecordScanner, type ScannedRecords } from '../../runs/record-scanner.js';
import { PartReader } from './parts.js';

/** How the records of a file are read as rows. */
export interface TextRowFormat {
  readonly layout: TextLayout;
  readonly maxRecordSize: number;
  /** The field that each column of a table becomes. Without names, a table's rows are arrays. */
  readonly names: readonly string[] | undefined;
}

export interface DecodedRows {
  readonly rows: unknown[];
  /** Set if JSON.parse has rounded a number in `rows`: the same rows, with BigInts and JsonNumbers for those. */
  exactRows?: unknown[] | undefined;
  /** Why a row cannot be read, by its index. */
  readonly faults: Map<number, unknown>;
}

export interface TextRows extends DecodedRows {
  /** For each row, the number of lines before it, and where its record stands in `bytes`. */
  readonly lines: number[];
  readonly starts: number[];
  readonly ends: number[];
  readonly bytes: Buffer;
}

/** A blank line is a row only where it can hold a value: among lines, and in a table of one column. */
export function skipsBlanks({ layout, names }: TextRowFormat): boolean {
  return layout.format !== 'lines' && names?.length !== 1;
}

export class TextRowReader {
  readonly #kernel: Kernel;
  readonly #records: RecordScanner;
  readonly #parts = new PartReader();

  constructor(kernel: Kernel, format: TextRowFormat) {
    const { layout, maxRecordSize } = format;
    const keys = [
      { type: KEY_LINE, descending: false },
      { type: KEY_CELL, descending: false },
    ];
    this.#kernel = kernel;
    const scanned = {
      ...layout,
      format: 'lines',
      keys,
      lineBreaksTies: false,
    } as const;
    this.#records = new RecordScanner(kernel, {
      layout: scanned,
      maxRecordSize,
      skipsBlanks: skipsBlanks(format),
    });
  }

  get findings(): Findings {
    return this.#records.scanner.findings;
  }

  /** The `bytes` of each result are valid until the next is asked for. */
  *read(input: ScanInput): Generator<TextRows> {
    for (const records of this.#records.scan(input)) yield this.#rowsOf(records);
  }

  #rowsOf({ start, end }: ScannedRecords): TextRows {
    const { bytes } = this.#kernel;
    const parts = this.#parts.open(bytes, start);
    const { view } = parts;
    parts.expectText(end);
    const result: TextRows = { rows: [], faults: new Map(), lines: [], starts: [], ends: [], bytes };
    const { rows, lines, starts, ends } = result;
    for (let record = start; record < end; ) {
      const payload = record + RECORD_HEADER + view.getUint32(record, true);
      lines.push(view.getUint32(record + RECORD_HEADER, true));
      parts.at = record + RECORD_HEADER + 4;
      record = payload + (view.getUint32(record + 4, true) & PAYLOAD_LENGTH_MASK);
      starts.push(payload);
      ends.push(record);
      try {
        rows.push(parts.cell());
      } catch (fault) {
        result.faults.set(rows.push(undefined) - 1, fault);
      }
    }
    return result;
  }
}

/** Gives each column a field of its own: a name that is taken gets `_2`, `_3` and so on. */
export function uniqueNames(columns: readonly string[]): string[] {
  const taken = new Set(columns);
  const counts = new Map<string, number>();
  return columns.map((column) => {
    let count = (counts.get(column) ?? 0) + 1;
    while (count > 1 && taken.has(`${column}_${count}`)) count++;
    counts.set(column, count);
    const name = count === 1 ? column : `${column}_${count}`;
    taken.add(name);
    return name;
  });
}

/** The rows that a reader stands at. A row's number is its index in these lists. */
export interface IndexedRows {
  readonly numbers: number[];
  readonly origins: number[];
  /** Where each record stands in `bytes`. */
  readonly starts: number[];
  readonly ends: number[];
  readonly bytes: Buffer;
  /** Why a row cannot be read, by its number. */
  readonly faults: Map<number, unknown>;
}
