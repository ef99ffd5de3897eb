// Gives the fields of rows the types that the `types` option names. Numbers and dates are read as keys are: plain ones
// here, and the others by the kernel.

import { ByteWriter } from '../base/byte-writer.js';
import { SpillwayError } from '../base/errors.js';
import { KiB, show } from '../base/options.js';
import type { Evidence } from '../formats/findings.js';
import { inputOf, type ScanSettings } from '../formats/scanner.js';
import type { Kernel } from '../kernel/kernel.js';
import { DECIMAL_POINT, QUESTION_DECIMAL, RECORD_HEADER } from '../kernel/protocol.js';
import type { ParsedKey } from '../keys/by.js';
import { recordEnd } from '../runs/record.js';
import { FieldWriter, type KeyFunction, valueScan } from '../sort/fields.js';
import { PartReader } from './parts.js';
import { RecordScanner } from './record-scanner.js';
import type { DecodedRows } from './text-rows.js';

/** What a field of a dataset's rows is read as. */
export type FieldType = 'text' | 'number' | 'bigint' | 'date' | 'boolean';

export interface TypedField {
  /** A property of the rows, or an index if they are arrays. */
  readonly property: string | number;
  readonly type: FieldType;
}

type Row = Record<string | number, unknown>;
interface Cell extends TypedField {
  readonly index: number;
  readonly value: unknown;
}

const INTEGER = /^-?\d+$/;
const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/;
const BOOLEAN = /^(?:(true|t|yes|y|1)|false|f|no|n|0)$/i;
/** Stands for a value that only the kernel can read. */
const UNREAD = Symbol('unread');
const KEYS: readonly ParsedKey<KeyFunction<Cell>>[] = [
  { field: ({ type, value }) => (type === 'date' ? undefined : value), type: 'number', descending: false },
  { field: ({ type, value }) => (type === 'date' ? value : undefined), type: 'date', descending: false },
];

export class RowTyper {
  /** What the values have shown about the decimal mark and the order of dates. Each `line` is one of the given places. */
  readonly evidence: Evidence[] = [];
  readonly #kernel: Kernel;
  readonly #records: RecordScanner;
  readonly #out = new ByteWriter(64 * KiB);
  readonly #writer = new FieldWriter(this.#out, KEYS);
  readonly #parts = new PartReader();
  #takesPoint: boolean;

  constructor(kernel: Kernel, answers: ScanSettings['answers']) {
    this.#kernel = kernel;
    this.#records = new RecordScanner(kernel, { ...valueScan(KEYS), answers });
    this.#takesPoint = answers[QUESTION_DECIMAL] === DECIMAL_POINT;
  }

  /** Changes the rows in place, and adds to their faults. `places` tells where each row comes from. */
  apply({ rows, faults }: DecodedRows, fields: readonly TypedField[], places: readonly number[]): void {
    const unread: Cell[] = [];
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] as Row;
      if (typeof row !== 'object' || row === null) continue;
      for (const { property, type } of fields) {
        if (!Object.hasOwn(row, property)) continue;
        const value = row[property];
        const typed = this.#convert(value, type);
        if (typed === UNREAD) unread.push({ property, type, index, value });
        else if (typed !== undefined) row[property] = typed;
        else if (!faults.has(index)) faults.set(index, mistyped({ property, type, index, value }));
      }
    }
    if (unread.length === 0) return;
    for (const [at, typed] of this.#readAsKeys(unread, places).entries()) {
      const cell = unread[at] as Cell;
      if (typed !== undefined) (rows[cell.index] as Row)[cell.property] = typed;
      else if (!faults.has(cell.index)) faults.set(cell.index, mistyped(cell));
    }
  }

  /** Returns undefined if the value is not of the type. */
  #convert(value: unknown, type: FieldType): unknown {
    if (value === null || value === undefined) return null;
    if (type === 'text') return typeof value === 'object' ? value : String(value);
    if (type === 'date') return value instanceof Date ? value : UNREAD;
    if (type === 'boolean') return booleanOf(String(value).trim());
    if (
      typeof value === 'string' &&
      (type === 'number' && this.#takesPoint ? PLAIN_NUMBER : INTEGER).test(value)
    )
      return type === 'number' ? Number(value) : BigInt(value);
    if (type === 'number' && (typeof value === 'number' || typeof value === 'bigint')) return Number(value);
    return Array.isArray(value) ? undefined : UNREAD;
  }

  #readAsKeys(cells: readonly Cell[], places: readonly number[]): unknown[] {
    const { scanner } = this.#records;
    const before = scanner.findings.lines;
    const unreadable = new Set<number>();
    const values: unknown[] = [];
    scanner.onUnreadable = (line) => unreadable.add(line - before);
    this.#out.clear();
    for (const cell of cells) this.#writer.write(cell);
    for (const { start, end } of this.#records.scan(inputOf(this.#out.content))) {
      const parts = this.#parts.open(this.#kernel.bytes, start);
      for (let record = start; record < end; record = recordEnd(parts.bytes, record)) {
        parts.at = record + RECORD_HEADER;
        const { type } = cells[values.length] as Cell;
        values.push(unreadable.has(values.length) ? undefined : typedPart(parts, type));
      }
    }
    for (const each of scanner.findings.evidence.slice(this.evidence.length)) {
      this.evidence.push({ ...each, line: places[(cells[each.line - before] as Cell).index] as number });
      this.#takesPoint ||= each.question === QUESTION_DECIMAL && each.evidence === DECIMAL_POINT;
    }
    return values;
  }
}

function typedPart(parts: PartReader, type: FieldType): unknown {
  if (type === 'date') parts.skip();
  if (type === 'date' || parts.isMissing) return parts.next();
  return type === 'number' ? parts.number().toNumber() : parts.number().toBigInt();
}

function booleanOf(text: string): boolean | null | undefined {
  const match = BOOLEAN.exec(text);
  if (match) return match[1] !== undefined;
  return text === '' ? null : undefined;
}

function mistyped({ property, type, value }: Cell): SpillwayError {
  const field = typeof property === 'number' ? `column ${property + 1}` : `the field ${show(property)}`;
  const kind = type === 'bigint' ? 'whole number' : type;
  return new SpillwayError(
    'SPILLWAY_INPUT',
    `${show(value)} in ${field} is not a ${kind}. Mend it, or change types (--types).`,
  );
}
