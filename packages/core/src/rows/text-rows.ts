// Turns lines, and lines of JSON, into JavaScript values. The kernel finds the records, so line ends and charsets are
// read exactly as for a sort.

import { messageOf, SpillwayError } from '../base/errors.js';
import type { Findings } from '../formats/findings.js';
import type { TextLayout } from '../formats/layout.js';
import type { ScanInput } from '../formats/scanner.js';
import type { Kernel } from '../kernel/kernel.js';
import { KEY_CELL, KEY_LINE, PAYLOAD_LENGTH_MASK, RECORD_HEADER } from '../kernel/protocol.js';
import { RecordScanner, type ScannedRecords } from '../runs/record-scanner.js';
import { mayBeRounded, parseLongNumbers } from './exact-json.js';
import { FlatObjects } from './flat-objects.js';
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
  /** Set for JSON. */
  readonly #objects: FlatObjects | undefined;
  /** Reads the row whose first cell is next. It throws the cause if the row is bad. */
  readonly #readRow: () => unknown;

  constructor(kernel: Kernel, format: TextRowFormat) {
    const { layout, maxRecordSize } = format;
    const keys = [
      { type: KEY_LINE, descending: false },
      { type: KEY_CELL, descending: false },
    ];
    this.#kernel = kernel;
    const objects = layout.format === 'json' ? new FlatObjects(kernel, this.#parts) : undefined;
    this.#objects = objects;
    // JSON.parse checks each line, and unlike the kernel can go on after a bad one.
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
    if (objects) this.#readRow = () => objects.read() ?? this.#parts.cell();
    else this.#readRow = () => this.#parts.cell();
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
        rows.push(this.#readRow());
      } catch (fault) {
        result.faults.set(rows.push(undefined) - 1, fault);
      }
    }
    if (this.#objects) parseLines(result);
    this.#objects?.learn(rows[0]);
    return result;
  }
}

/** Parses the rows that are still lines. */
function parseLines(result: TextRows): void {
  const { rows, faults, bytes, starts, ends } = result;
  const exact = new Map<number, unknown>();
  for (let index = 0; index < rows.length; index++) {
    const line = rows[index];
    if (typeof line !== 'string') continue;
    try {
      rows[index] = JSON.parse(line);
      const row = mayBeRounded(line, bytes, starts[index] as number, ends[index] as number)
        ? parseLongNumbers(line)
        : undefined;
      if (row !== undefined) exact.set(index, row);
    } catch (cause) {
      const message = `this is not valid JSON (${messageOf(cause)}). Mend or remove the line.`;
      faults.set(index, new SpillwayError('SPILLWAY_INPUT', message));
    }
  }
  if (exact.size > 0) result.exactRows = rows.map((row, index) => exact.get(index) ?? row);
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
