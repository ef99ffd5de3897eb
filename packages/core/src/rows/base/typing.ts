// Gives the fields of rows the types that the `types` option names. Numbers and dates are read as keys are: plain ones
// here, and the others by the kernel.

import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import { isRounded, JsonNumber } from '../../codec/json-number.js';
import type { Findings } from '../../formats/findings.js';
import { inputOf } from '../../formats/scanner.js';
import { EXACT_DIGITS, POINT_BOTH_WAYS, POINT_ONE_WAY } from '../../kernel/cell-index.js';
import type { Kernel } from '../../kernel/kernel.js';
import { DECIMAL_POINT, ENOUGH_WITNESSES, RECORD_HEADER } from '../../kernel/protocol.js';
import type { ParsedKey } from '../../keys/by.js';
import { recordEnd } from '../../runs/record.js';
import { RecordScanner } from '../../runs/record-scanner.js';
import { FieldWriter, type KeyFunction, valueScan } from '../../sort/fields.js';
import type { FieldType } from '../../types/data-type.js';
import { type Alteration, noteAlteration } from './alterations.js';
import { ABSENT, type RowFields, valueAt } from './nested-fields.js';
import { PartReader } from './parts.js';
import type { DecodedRows } from './text-rows.js';
import { setField, type TypedField } from './typed-field.js';
import { decimalOf, isoOf, plainIso } from './written-types.js';

/** A row with values that only the kernel can read. `values` has those, by the index of their field. */
interface Unread {
  readonly index: number;
  readonly values: unknown[];
}

const INTEGER = /^-?\d+$/;
const BOOLEAN = /^(?:(true|t|yes|y|1)|false|f|no|n|0)$/i;
const NULL_WORD = /^\s*(?:#?n\/?a|<na>|null|\(null\)|nil|none|nan|nat|\\n)\s*$/i;
const PLAIN_DECIMAL = /^-?\d+(?:\.\d+)?$/;
/** Stands for a value that only the kernel can read. */
const UNREAD = Symbol('unread');

export function isNullWord(text: string): boolean {
  return NULL_WORD.test(text);
}

/** What the kernel reads the values of a type as, if anything. */
export function keyTypeOf(type: FieldType | undefined): 'text' | 'number' | 'date' | undefined {
  if (type === undefined || type === 'boolean') return undefined;
  if (type === 'day' || type === 'timestamp') return 'date';
  return type === 'text' || type === 'date' ? type : 'number';
}

export class RowTyper {
  readonly #kernel: Kernel;
  readonly fields: readonly TypedField[];
  readonly #records: RecordScanner;
  readonly #out = new ByteWriter(64 * KiB);
  readonly #writer: FieldWriter<Unread>;
  readonly #parts = new PartReader();
  readonly #located = new Set<object>();
  /** For each field, how many plain numbers with a point the kernel has yet to weigh: like `1.5`, and like `1.234`. */
  readonly #unweighed: number[];
  /** For each field that may lie within others, the names that lead to it. */
  readonly #paths: readonly (string[] | undefined)[];
  /** For each field, whether any row has had it. */
  readonly #seen: boolean[];

  constructor(kernel: Kernel, fields: readonly TypedField[]) {
    const keys = fields.map(
      ({ type, locale, spelling }, index): ParsedKey<KeyFunction<Unread>> & Pick<TypedField, 'spelling'> => ({
        field: ({ values }) => values[index],
        type: keyTypeOf(type) === 'date' ? 'date' : 'number',
        descending: false,
        locale,
        spelling,
      }),
    );
    this.#kernel = kernel;
    this.fields = fields;
    this.#paths = fields.map(({ property }) =>
      String(property).includes('.') ? String(property).split('.') : undefined,
    );
    this.#seen = fields.map(() => false);
    this.#writer = new FieldWriter(this.#out, keys);
    this.#records = new RecordScanner(kernel, valueScan(keys));
    this.#unweighed = fields.flatMap(({ spelling = { answer: DECIMAL_POINT, isGiven: true } }) => {
      const count = spelling.answer !== DECIMAL_POINT ? Infinity : spelling.isGiven ? 0 : ENOUGH_WITNESSES;
      return [count, count];
    });
  }

  /** What the values have shown about how they are written. Each `line` is one of the places given to `apply`. */
  get findings(): Pick<Findings, 'evidence' | 'traits'> {
    return this.#records.scanner.findings;
  }

  /** The fields that no row has had. */
  get absent(): TypedField[] {
    return this.fields.filter((_, at) => !this.#seen[at]);
  }

  /** The kinds of plain number with a point that have been weighed enough in a field, and can be read by anyone. */
  plainPoints(field: number): number {
    const [oneWay, bothWays] = this.#unweighed.slice(2 * field, 2 * field + 2);
    return (oneWay ? 0 : POINT_ONE_WAY) | (bothWays ? 0 : POINT_BOTH_WAYS);
  }

  /** Changes the rows in place, and adds to their faults and to `alterations`. `places` tells where each row comes from. */
  apply(decoded: DecodedRows, places: readonly number[], alterations: Alteration[]): void {
    const { rows } = decoded;
    const fields = this.fields;
    const unread: Unread[] = [];
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] as RowFields;
      if (typeof row !== 'object' || row === null) continue;
      let values: unknown[] | undefined;
      for (let at = 0; at < fields.length; at++) {
        const field = fields[at] as TypedField;
        const path = this.#paths[at];
        const value = Object.hasOwn(row, field.property)
          ? row[field.property]
          : path
            ? valueAt(row, path)
            : ABSENT;
        if (value === ABSENT) continue;
        this.#seen[at] = true;
        const isNull = typeof value === 'string' && field.nulls?.includes(value);
        const typed = isNull ? null : this.#convert(value, field.type, at);
        if (typeof typed === 'number' && isLong(value) && isRounded(String(value)))
          noteAlteration(alterations, alteration(field, value, places[index] as number));
        if (typed !== UNREAD) setField(decoded, index, field, typed, value);
        else {
          values ??= [];
          values[at] = value;
        }
      }
      if (values) unread.push({ index, values });
    }
    if (unread.length > 0) this.#readAsKeys(decoded, unread, places, alterations);
  }

  /** Returns undefined if the value is not of the type. */
  #convert(value: unknown, type: FieldType, at: number): unknown {
    if (value === null || value === undefined) return null;
    if (type === 'text')
      return typeof value === 'object' && !(value instanceof JsonNumber) ? value : String(value);
    if (type === 'date') return value instanceof Date ? value : UNREAD;
    if (type === 'boolean') return booleanOf(String(value).trim());
    if (typeof value === 'string' && type === 'number') return this.#plainNumber(value, at) ?? UNREAD;
    if (type !== 'number' && type !== 'bigint') return this.#convertFurther(value, type, at);
    if (typeof value === 'string' && INTEGER.test(value)) return BigInt(value);
    if (type === 'number' && (typeof value === 'number' || isLong(value))) return Number(value);
    return Array.isArray(value) ? undefined : UNREAD;
  }

  #convertFurther(value: unknown, type: FieldType, at: number): unknown {
    if (Array.isArray(value)) return undefined;
    if (type === 'day' || type === 'timestamp') {
      if (value instanceof Date) return isoOf(value, type);
      return (typeof value === 'string' && plainIso(value, type)) || UNREAD;
    }
    const isPlain =
      typeof value === 'string'
        ? PLAIN_DECIMAL.test(value) && this.#plainNumber(value, at) !== undefined
        : typeof value === 'number' && !Number.isNaN(value);
    if (!isPlain) return UNREAD;
    if (type !== 'integer') return decimalOf(String(value), type);
    if (isLong(value)) return UNREAD;
    return Number.isSafeInteger(Number(value)) ? Number(value) + 0 : undefined;
  }

  /** Returns undefined unless the text is digits, perhaps with a minus and a point that the kernel need not see. */
  #plainNumber(text: string, field: number): number | undefined {
    const { length } = text;
    const first = Number(text.charCodeAt(0) === 0x2d);
    let units = 0;
    let scale = 0;
    for (let at = first; at < length; at++) {
      const digit = text.charCodeAt(at) - 0x30;
      if (digit >= 0 && digit < 10) {
        units = units * 10 + digit;
        scale *= 10;
      } else if (digit === 0x2e - 0x30 && scale === 0 && at > first && at < length - 1) scale = 1;
      else return undefined;
    }
    if (length === first) return undefined;
    if (scale > 0) {
      const readsBothWays = scale === 1000 && length - first <= 7 && text.charCodeAt(first) !== 0x30;
      const kind = 2 * field + Number(readsBothWays);
      if ((this.#unweighed[kind] as number) > 0) {
        (this.#unweighed[kind] as number)--;
        return undefined;
      }
    }
    // Both operands are exact, so the division rounds correctly.
    return length > EXACT_DIGITS ? Number(text) : (first ? -units : units) / (scale || 1);
  }

  #readAsKeys(
    decoded: DecodedRows,
    unread: readonly Unread[],
    places: readonly number[],
    alterations: Alteration[],
  ): void {
    const { scanner } = this.#records;
    const fields = this.fields;
    const before = scanner.findings.lines;
    const unreadable = new Set<number>();
    scanner.onUnreadable = (line, key) => unreadable.add((line - before) * fields.length + key);
    this.#out.clear();
    for (const row of unread) this.#writer.write(row);
    let done = 0;
    for (const { start, end } of this.#records.scan(inputOf(this.#out.content))) {
      const parts = this.#parts.open(this.#kernel.bytes, start);
      for (let record = start; record < end; record = recordEnd(parts.bytes, record), done++) {
        const { index, values } = unread[done] as Unread;
        parts.at = record + RECORD_HEADER;
        for (const [at, field] of fields.entries()) {
          const isCut = field.type === 'date' && parts.fineInstant !== undefined;
          const typed = typedPart(parts, field.type);
          const exact = typeof typed === 'number' ? parts.decimal.toExact() : undefined;
          if (isCut || (isLong(exact) && isRounded(String(exact))))
            noteAlteration(
              alterations,
              alteration(field, isCut ? values[at] : exact, places[index] as number),
            );
          const value = values[at];
          if (value === undefined) continue;
          if (!unreadable.has(done * fields.length + at)) setField(decoded, index, field, typed, value);
          else if (field.takesNullWords && typeof value === 'string' && isNullWord(value)) {
            noteAlteration(alterations, {
              ...alteration(field, value, places[index] as number),
              kind: 'null',
              count: Number(field.isCast || (places[index] as number) >= 0),
            });
            setField(decoded, index, field, null, value);
          } else setField(decoded, index, field, undefined, value);
        }
      }
    }
    const { evidence, traits } = scanner.findings;
    for (const sighting of [...evidence, ...traits]) {
      if (this.#located.has(sighting)) continue;
      this.#located.add(
        Object.assign(sighting, { line: places[(unread[sighting.line - before] as Unread).index] }),
      );
    }
  }
}

/** Whether a value may have more digits than a double. */
function isLong(value: unknown): boolean {
  if (typeof value === 'string') return value.length > EXACT_DIGITS;
  return typeof value === 'bigint' || value instanceof JsonNumber;
}

function alteration({ property, type }: TypedField, value: unknown, origin: number): Alteration {
  const field = String(typeof property === 'number' ? property + 1 : property);
  return { kind: type === 'date' ? 'date' : 'number', field, text: String(value), origin };
}

function typedPart(parts: PartReader, type: FieldType): unknown {
  if (type === 'date' || parts.isMissing) return parts.next();
  if (type === 'day' || type === 'timestamp') {
    const { fineInstant } = parts;
    return isoOf(parts.next() as Date, type, fineInstant);
  }
  const number = parts.number();
  if (type === 'number') return number.toNumber();
  if (type === 'bigint') return number.toBigInt();
  if (type !== 'integer') return decimalOf(String(number.toExact()), type);
  const whole = Number(number.toBigInt());
  return Number.isSafeInteger(whole) ? whole : undefined;
}

function booleanOf(text: string): boolean | null | undefined {
  const match = BOOLEAN.exec(text);
  if (match) return match[1] !== undefined;
  return text === '' ? null : undefined;
}
