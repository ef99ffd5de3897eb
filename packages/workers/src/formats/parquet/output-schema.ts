// Decides the columns of a Parquet output.

import type { ConvertedType } from 'hyparquet';
import { SpillwayError } from '#core/base';
import { type Field, isTyped, loosened, namesOf, optionalField, typedFieldAt } from '#core/types';
import { keepsRows } from '../../dataset/plan.js';
import type { Stage } from '../../dataset/stages/stage.js';
import type { SortedRows } from '../../execution/pipelines/sorted-rows.js';
import { slices } from '../../execution/sinks/slices.js';
import type { Execution } from '../../execution/state/execution.js';
import { runPiece } from '../../execution/thread/run-split.js';
import { findField } from '../../rows/fields.js';
import type { Piece, Storage } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';
import type { ParquetEncoding } from './protocol.js';
import { annotationOf, type Column } from './schema.js';
import { toColumn } from './types.js';

/** The types of a part's columns come from so many rows at most. */
const SAMPLE_ROWS = 1_000_000;

interface Sample {
  /** The first rows of the stage, if it has any. */
  readonly piece: Piece | undefined;
  readonly isSmall: boolean;
}

export async function parquetEncoding(
  execution: Execution,
  operation: Operation,
  stage: Stage,
  { piece, isSmall }: Sample,
  omitted: readonly string[] = [],
): Promise<ParquetEncoding> {
  const { schema } = stage;
  const known = [
    ...schema.fields.filter(isTyped),
    ...(execution.plan.steps.every(keepsRows) ? schema.hints : []),
  ];
  const named = (fields: readonly Field[], name: string): Field | undefined =>
    fields.find((field) => field.name === name);
  const hints = schema.hints.map(loosened);
  let found: readonly Field[] = [];
  if (piece && !namesOf(schema)?.every((name) => named(known, name))) {
    const output = { kind: 'schema', limit: SAMPLE_ROWS, hints } as const;
    const input = { ...execution.rowSettings(stage), piece, transforms: [], output };
    found = (await operation.run(runPiece, input, { isInline: isSmall })).inferred ?? [];
  }
  // If a function has made no row, the source's columns are the best guess at its fields.
  const likely = found.length + known.length > 0 ? [...found, ...known] : piece ? [] : hints;
  const names = namesOf(schema) ?? [...new Set(likely.map(({ name }) => name))];
  // Other readers refuse a file with no column.
  const kept = (names.length > 0 ? names : ['value']).filter((name) => !omitted.includes(name));
  if (kept.length === 0)
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'partitionBy names every column, and a Parquet file needs one. Leave one out.',
    );
  const fields = kept.map(
    (name) =>
      named(known, name) ?? named(found, name) ?? typedFieldAt(hints, name) ?? optionalField(name, 'text'),
  );
  return { format: 'parquet', columns: fields.map(toColumn).map(writable), omitted };
}

/** All parts have one schema, which leaves out the fields that their folders give. */
export async function partsEncoding(
  execution: Execution,
  sorted: SortedRows,
  stage: Stage,
  storage: Storage,
  partitionBy: readonly string[],
): Promise<ParquetEncoding> {
  if (partitionBy.length > 0) await sorted.mergePasses();
  const { set, operation } = sorted;
  const [piece]: Iterable<Piece> =
    partitionBy.length > 0
      ? [{ kind: 'range', runs: set.runs, plan: set.plan, range: {}, reducer: { kind: 'rows', storage } }]
      : slices(set, storage, SAMPLE_ROWS);
  const omitted = partitionBy.map((field) => findField(stage, field).name);
  return parquetEncoding(execution, operation, stage, { piece, isSmall: set.isSmall }, omitted);
}

/** The same type, spelled so that the library writes it correctly. */
function writable(column: Column): Column {
  if (column.kind !== 'leaf') return { ...column, children: column.children.map(writable) };
  const annotation = annotationOf(column.type);
  if (annotation?.type === 'INTEGER') {
    // The library writes this logical type with a field of the wrong size, which others refuse. The older spelling says the same.
    const { logical_type: _, ...type } = column.type;
    const converted_type = `${annotation.isSigned ? '' : 'U'}INT_${annotation.bitWidth}` as ConvertedType;
    return { ...column, type: { ...type, converted_type } };
  }
  if (annotation?.type !== 'DECIMAL') return column;
  // The library needs the converted type. And it writes a zero of varying length as no bytes, which others cannot read.
  const { precision, scale } = annotation;
  const type_length = Math.ceil((precision * Math.log2(10) + 1) / 8);
  const physical =
    column.type.type === 'BYTE_ARRAY' && ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length } as const);
  return { ...column, type: { ...column.type, converted_type: 'DECIMAL', precision, scale, ...physical } };
}
