// Makes the rows of a reducer's result. If they go straight into a table, no object is made of them.

import { ByteWriter, KiB } from '#core/base';
import { type ObjectMaker, objectMaker } from '#core/codec';
import { type FieldType, type PartReader, type TableFormat, TableWriter } from '#core/rows';
import { NO_ORIGIN } from '../protocol.js';
import type { PieceReport } from '../report.js';
import { Batch, BatchBuilder } from './batch.js';

/** Takes the fields of one row after another. */
export interface FieldSink {
  /** Takes the next part as a field. */
  part(parts: PartReader, type: FieldType | undefined): void;
  value(value: unknown, type: FieldType | undefined): void;
  /** Returns whether it is time to `take` a batch. */
  endRow(): boolean;
  take(): Batch;
}

/** The most bytes of a table that are made at once. */
const TABLE_BATCH = 64 * KiB;

export class ObjectBuilder implements FieldSink {
  readonly #builder: BatchBuilder;
  readonly #make: ObjectMaker;
  readonly #fields: unknown[] = [];
  #index = 0;

  constructor(names: readonly string[], report: PieceReport) {
    this.#builder = new BatchBuilder(report);
    this.#make = objectMaker(names);
  }

  part(parts: PartReader, type: FieldType | undefined): void {
    const value = parts.next();
    this.value(value === '' ? null : value, type);
  }

  value(value: unknown, type: FieldType | undefined): void {
    this.#fields[this.#index++] = asType(value, type);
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
  readonly #report: PieceReport;
  #rows = 0;

  constructor(format: TableFormat, report: PieceReport) {
    this.#writer = new TableWriter(this.#out, format);
    this.#report = report;
  }

  part(parts: PartReader, type: FieldType | undefined): void {
    if (type) this.value(parts.next(), type);
    else this.#writer.part(parts);
  }

  value(value: unknown, type: FieldType | undefined): void {
    this.#writer.cell(asType(value, type));
  }

  endRow(): boolean {
    this.#writer.endRow();
    this.#rows++;
    return this.#out.length >= TABLE_BATCH;
  }

  take(): Batch {
    const batch = Batch.encoded(this.#rows, this.#out.content);
    this.#report.formulas += this.#writer.takeFormulas();
    this.#rows = 0;
    this.#out.clear();
    this.#writer.startRow();
    return batch;
  }
}

/** A part of a key does not tell a number from a BigInt. */
function asType(value: unknown, type: FieldType | undefined): unknown {
  if (type === 'number' && typeof value === 'bigint') return Number(value);
  return type === 'bigint' && Number.isInteger(value) ? BigInt(value as number) : value;
}
