// Makes the rows of a reducer's result. If they go straight into a table, no object is made of them.

import { ByteWriter, KiB } from '#core/base';
import { isRounded, JsonNumber, normalDecimal, type ObjectMaker, objectMaker } from '#core/codec';
import { type FieldType, noteAlteration, type PartReader, type TableFormat, TableWriter } from '#core/rows';
import type { DataType } from '#core/types';
import { Batch, BatchBuilder } from '../../rows/batch.js';
import { NO_ORIGIN } from '../../rows/origins.js';
import type { SplitReport } from '../../rows/report.js';

export interface GroupField {
  readonly name: string;
  /** For an aggregate other than the count of rows, its index among those that have an input. */
  readonly aggregate?: number | undefined;
  /** The type that the dataset gives the field, if the result is to have it too. */
  readonly type?: FieldType | undefined;
  /** Set if the aggregate is a whole number that stands for a value of this type. */
  readonly dataType?: DataType | undefined;
}

/** Takes the fields of one row after another. */
export interface FieldSink {
  /** Takes the next part as a field. */
  part(parts: PartReader, field: GroupField): void;
  /** `fineInstant` is what a Date was before it was cut to milliseconds. */
  value(value: unknown, field: GroupField, fineInstant?: string): void;
  /** Returns whether it is time to `take` a batch. */
  endRow(): boolean;
  take(): Batch;
}

/** The most bytes of a table that are made at once. */
const TABLE_BATCH = 64 * KiB;

export class ObjectBuilder implements FieldSink {
  readonly #builder: BatchBuilder;
  readonly #make: ObjectMaker;
  readonly #report: SplitReport;
  readonly #fields: unknown[] = [];
  #index = 0;

  constructor(names: readonly string[], report: SplitReport) {
    this.#builder = new BatchBuilder(report);
    this.#make = objectMaker(names);
    this.#report = report;
  }

  part(parts: PartReader, field: GroupField): void {
    const { fineInstant } = parts;
    const value = parts.next();
    this.value(value === '' ? null : value, field, fineInstant);
  }

  value(value: unknown, field: GroupField, fineInstant?: string): void {
    this.#fields[this.#index++] = asType(value, field, fineInstant, this.#report);
  }

  endRow(): boolean {
    this.#index = 0;
    const row = this.#make(this);
    this.#index = 0;
    return this.#builder.add(row, NO_ORIGIN);
  }

  /** For the maker of objects. */
  next(): unknown {
    return this.#fields[this.#index++];
  }

  take(): Batch {
    return this.#builder.take();
  }
}

export class TableBuilder implements FieldSink {
  readonly #out = new ByteWriter(TABLE_BATCH);
  readonly #writer: TableWriter;
  readonly #report: SplitReport;
  #rows = 0;

  constructor(format: TableFormat, report: SplitReport) {
    this.#writer = new TableWriter(this.#out, format);
    this.#report = report;
  }

  part(parts: PartReader, field: GroupField): void {
    const { fineInstant } = parts;
    if (field.type || fineInstant) this.value(parts.next(), field, fineInstant);
    else this.#writer.part(parts);
  }

  value(value: unknown, field: GroupField, fineInstant?: string): void {
    this.#writer.cell(asType(value, field, fineInstant, this.#report));
  }

  endRow(): boolean {
    this.#writer.endRow();
    this.#rows++;
    return this.#out.length >= TABLE_BATCH;
  }

  take(): Batch {
    const batch = Batch.encoded(this.#rows, this.#out.content);
    this.#report.formulas += this.#writer.takeFormulas();
    const text = this.#writer.illFormed;
    if (text !== undefined)
      noteAlteration(this.#report.alterations, { kind: 'surrogate', text, origin: NO_ORIGIN });
    this.#rows = 0;
    this.#out.clear();
    this.#writer.startRow();
    return batch;
  }
}

/** A part of a key does not tell a number from a BigInt, and may be more exact than a number or a Date. */
function asType(
  value: unknown,
  { name: field, type }: GroupField,
  fineInstant: string | undefined,
  { alterations }: SplitReport,
): unknown {
  if (fineInstant) noteAlteration(alterations, { kind: 'date', field, text: fineInstant, origin: NO_ORIGIN });
  if (
    (type === 'number' || type === 'integer') &&
    (typeof value === 'bigint' || value instanceof JsonNumber)
  ) {
    const text = String(value);
    if (isRounded(text)) noteAlteration(alterations, { kind: 'number', field, text, origin: NO_ORIGIN });
    return Number(text);
  }
  if (type !== 'bigint') return value;
  if (!(value instanceof JsonNumber)) return Number.isInteger(value) ? BigInt(value as number) : value;
  const [digits = '', exponent = 0] = normalDecimal(String(value)).split('e');
  return BigInt(digits) * 10n ** BigInt(exponent);
}
