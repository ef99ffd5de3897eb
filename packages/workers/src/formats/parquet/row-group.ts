// Takes rows apart into the values of their leaves, and encodes those as a row group.

import type { SchemaElement } from 'hyparquet-writer';
import type { ByteWriter } from '#core/base';
import type { Alteration } from '#core/rows';
import { isList, isStruct } from '#core/types';
import { asRow, type Batch } from '../../rows/batch.js';
import { eachRow } from '../../rows/context.js';
import { NO_ORIGIN } from '../../rows/origins.js';
import type { BatchEncoder, EncodingReport } from '../base/file-format.js';
import { fieldsPutter, nearestValue, wrongType } from '../base/typed-output.js';
import { formOf, type LeafForm } from './leaf-forms.js';
import { LeafWriter } from './leaf-writer.js';
import type { Levels } from './pages.js';
import type { GroupEntry, ParquetLayout } from './protocol.js';
import { type Column, childName, entryName } from './schema.js';
import { describeColumn } from './types.js';

type Put = (value: unknown, repetition: number) => void;

export function groupEncoder(
  layout: ParquetLayout,
  out: ByteWriter,
  { alterations }: EncodingReport,
): BatchEncoder {
  let group = new RowGroupWriter(layout, alterations);
  return {
    add: (batch) => eachRow(batch, (_, index) => group.add(batch, index)),
    endGroup() {
      const entry = group.encode(out);
      group = new RowGroupWriter(layout, alterations);
      return entry;
    },
  };
}

class RowGroupWriter {
  rows = 0;
  readonly #leaves: LeafWriter[] = [];
  readonly #put: Put;
  readonly #alterations: Alteration[];
  /** That of the row that is being added. */
  #origin = NO_ORIGIN;

  constructor({ columns, omitted }: ParquetLayout, alterations: Alteration[]) {
    this.#alterations = alterations;
    const puts = columns.map((column) =>
      this.#putter(column, column.name, [{ name: 'schema' }], column.name, { repetition: 0, definition: 0 }),
    );
    this.#put = fieldsPutter(columns, puts, omitted, undefined);
  }

  add(batch: Batch, index: number): void {
    this.#origin = batch.origins[index] as number;
    this.#put(asRow(batch.exactRows[index]), 0);
    this.rows++;
  }

  encode(out: ByteWriter): GroupEntry {
    let length = 0n;
    const columns = this.#leaves.map((leaf) => {
      const { pages, chunk } = leaf.encode(length);
      for (const page of pages) out.raw(page);
      length += chunk.meta_data?.total_compressed_size ?? 0n;
      return chunk;
    });
    const size = columns.reduce(
      (sum, { meta_data: meta }) => sum + (meta?.total_uncompressed_size ?? 0n),
      0n,
    );
    return {
      length: Number(length),
      metadata: {
        columns,
        num_rows: BigInt(this.rows),
        total_byte_size: size,
        total_compressed_size: length,
      },
    };
  }

  #nearest(value: unknown, field: string): unknown {
    return nearestValue(value, field, this.#origin, this.#alterations);
  }

  /** `top` is the column of the row that this field belongs to. */
  #putter(column: Column, name: string, above: readonly SchemaElement[], top: string, outer: Levels): Put {
    const path = [...above, { name, repetition_type: column.isOptional ? 'OPTIONAL' : 'REQUIRED' } as const];
    this.#nearest(name, top);
    const levels = { ...outer, definition: outer.definition + Number(column.isOptional) };
    const refuse = (value: unknown): never => {
      throw wrongType(
        value,
        top,
        describeColumn(column) + (column.isOptional ? '' : ' NOT NULL'),
        above.length > 1,
      );
    };
    if (column.kind === 'leaf') {
      const leaf = new LeafWriter(column.type, path, levels);
      const { write } = formOf(column) as LeafForm;
      this.#leaves.push(leaf);
      return (value, repetition) => {
        if (column.isOptional && (value === null || value === undefined))
          leaf.add(null, repetition, outer.definition);
        else {
          const raw = write(value ?? refuse(value)) ?? write(this.#nearest(value, top));
          leaf.add(raw ?? refuse(value), repetition, levels.definition);
        }
      };
    }

    const { kind, children } = column;
    const inner =
      kind === 'struct' ? levels : { repetition: levels.repetition + 1, definition: levels.definition + 1 };
    if (kind !== 'struct') path.push({ name: entryName(column), repetition_type: 'REPEATED' });
    const before = this.#leaves.length;
    const puts = children.map((child, index) =>
      this.#putter(child, childName(column, index), path, top, inner),
    );
    const own = this.#leaves.slice(before);
    const [putFirst, putSecond] = puts as [Put, Put];
    const putFields = fieldsPutter(children, puts, [], top);
    const putNothing = (repetition: number, definition: number): void => {
      for (const leaf of own) leaf.add(null, repetition, definition);
    };
    return (value, repetition) => {
      if (column.isOptional && (value === null || value === undefined))
        putNothing(repetition, outer.definition);
      else if (kind === 'struct' && isStruct(value)) putFields(value, repetition);
      else if (kind === 'list' && isList(value)) {
        if (value.length === 0) putNothing(repetition, levels.definition);
        for (let index = 0; index < value.length; index++)
          putFirst(value[index], index === 0 ? repetition : inner.repetition);
      } else if (kind === 'map' && value instanceof Map) {
        if (value.size === 0) putNothing(repetition, levels.definition);
        let level = repetition;
        for (const [key, entry] of value) {
          putFirst(key, level);
          putSecond(entry, level);
          level = inner.repetition;
        }
      } else refuse(value);
    };
  }
}
