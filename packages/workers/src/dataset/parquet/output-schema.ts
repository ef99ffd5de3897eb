// Decides the columns of a Parquet output.

import type { ConvertedType } from 'hyparquet';
import { SpillwayError } from '#core/base';
import type { Operation } from '../../runtime/operation.js';
import type { Execution } from '../execution.js';
import type { WriteOptions } from '../options.js';
import { keepsRows } from '../plan.js';
import type { Piece, Storage } from '../protocol.js';
import { findField } from '../stages/fields.js';
import { slices } from '../stages/slices.js';
import type { SortedRows } from '../stages/sorted-rows.js';
import { addTransform, type Stage, withValues } from '../stages/stage.js';
import { runPiece } from '../thread/run-piece.js';
import type { ParquetEncoding } from './protocol.js';
import { annotationOf, type Column, findInSchema, leafOf, loosened } from './schema.js';

/** The types of a part's columns come from so many rows at most. */
const SAMPLE_ROWS = 1_000_000;

/** Converts the fields that the output's `types` name. */
export function withTypes(execution: Execution, stage: Stage, { types = {} }: WriteOptions): Stage {
  const entries = Object.entries(types);
  if (entries.length === 0) return stage;
  const typed = withValues(stage, stage.columns);
  for (const [name] of entries) findField(typed, name);
  const { locale } = execution.settings;
  const schema = [...entries.map(([name, type]) => leafOf(name, type, true)), ...knownColumns(stage)];
  return addTransform(
    { ...typed, schema },
    { kind: 'types', types: entries.map(([property, type]) => ({ property, type, locale })) },
  );
}

/** The columns whose types need no look at the rows. */
function knownColumns({ form, columns = [], schema = [] }: Stage): readonly Column[] {
  if (form.kind !== 'text') return schema;
  const typed = form.types.map(({ property, type }) => leafOf(String(property), type, true));
  return [...typed, ...columns.map((name) => leafOf(name, 'text'))];
}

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
  const { source, steps } = execution.plan;
  const typed = source.settings.types.map(([name, type]) => leafOf(name, type, true));
  const known = [...knownColumns(stage), ...(steps.every(keepsRows) ? typed : [])];
  const named = (columns: readonly Column[], name: string): Column | undefined =>
    columns.find((column) => column.name === name);
  const hints = [...(stage.sourceSchema ?? []), ...typed].map(loosened);
  let found: readonly Column[] = [];
  if (piece && !stage.columns?.every((name) => named(known, name))) {
    const output = { kind: 'schema', limit: SAMPLE_ROWS, hints } as const;
    const input = { ...execution.rowSettings(stage), piece, transforms: [], output };
    found = (await operation.run(runPiece, input, { isInline: isSmall })).schema ?? [];
  }
  // If a function has made no row, the source's columns are the best guess at its fields.
  const likely = found.length + known.length > 0 ? [...found, ...known] : piece ? [] : hints;
  const names = stage.columns ?? [...new Set(likely.map(({ name }) => name))];
  // Other readers refuse a file with no column.
  const kept = (names.length > 0 ? names : ['value']).filter((name) => !omitted.includes(name));
  if (kept.length === 0)
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'partitionBy names every column, and a Parquet file needs one. Leave one out.',
    );
  const columns = kept.map(
    (name) => named(known, name) ?? named(found, name) ?? findInSchema(hints, name) ?? leafOf(name, 'text'),
  );
  return { format: 'parquet', columns: columns.map(writable), omitted };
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
