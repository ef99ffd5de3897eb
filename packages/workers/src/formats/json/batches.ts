// The batches of a split of JSON, whose rows are made only when they are asked for, and only of the wanted fields.

import type { ScanInput } from '#core/formats';
import { Kernel } from '#core/kernel';
import { type IndexedRows, JsonReader, type TypedField } from '#core/rows';
import type { FieldPath, FieldReads } from '#core/types';
import { Batch, type Decoded, type RowView } from '../../rows/batch.js';
import type { SplitContext } from '../../rows/context.js';
import type { TextSplit } from '../../rows/splits.js';

type TypedValues = Record<string | number, unknown>;

/** Rows with typed fields. Those are read in every row, since one may make its row bad or tell how the others are written. */
class TypedView implements RowView {
  readonly #reader: JsonReader;
  readonly #types: readonly TypedField[];
  readonly #paths: readonly FieldPath[];
  /** By the row's number. */
  #typed: unknown[] = [];

  constructor(reader: JsonReader, types: readonly TypedField[]) {
    this.#reader = reader;
    this.#types = types;
    this.#paths = types.map(({ property }) => [String(property)]);
  }

  /** Reads the typed fields of the rows that the reader stands at, and adds to their faults. */
  check({ numbers, origins, faults }: IndexedRows, context: SplitContext): void {
    const good = faults.size === 0 ? numbers : numbers.filter((row) => !faults.has(row));
    const { rows, exactRows = rows } = this.#reader.rows(good, this.#paths);
    this.#typed = Array(numbers.length);
    for (let at = 0; at < good.length; at++) this.#typed[good[at] as number] = exactRows[at];
    context.applyTypes({ rows: this.#typed, faults }, this.#types, origins);
  }

  rows(indexes: readonly number[], reads: FieldReads): Decoded {
    const { rows: rounded, exactRows } = this.#reader.rows(indexes, reads);
    const rows = exactRows ?? rounded;
    for (const { property } of this.#types) {
      for (let at = 0; at < rows.length; at++) {
        const row = rows[at] as TypedValues;
        if (typeof row === 'object' && row !== null && Object.hasOwn(row, property))
          row[property] = (this.#typed[indexes[at] as number] as TypedValues)[property];
      }
    }
    return reads === 'all' ? { rows } : { rows, exactRows };
  }
}

/** `lines` tells the line of the file for each line of `input`, where they differ. */
export function* decodeJson(
  { encoding, origin, reads }: TextSplit,
  input: ScanInput,
  context: SplitContext,
  lines?: { readonly lines: readonly number[]; readonly lineCount: number },
): Generator<Batch> {
  const reader = new JsonReader(context.use(Kernel.borrow('rows')), encoding, reads);
  const typed = encoding.types.length > 0 ? new TypedView(reader, encoding.types) : undefined;
  const view = typed ?? reader;
  try {
    for (const rows of reader.read(
      input,
      (line) => origin + (lines ? (lines.lines[line] as number) : line),
    )) {
      const { numbers: indexes, origins, bytes, starts, ends, faults } = rows;
      typed?.check(rows, context);
      const batch = new Batch(origins, { view, indexes }, { encoding, bytes, starts, ends });
      for (const [start, end] of context.stretches(batch, faults)) yield batch.slice(start, end);
    }
  } finally {
    context.report.findings = lines ? { ...reader.findings, lines: lines.lineCount } : reader.findings;
  }
}
