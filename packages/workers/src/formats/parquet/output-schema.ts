// Decides the columns of a Parquet output.

import type { ConvertedType } from 'hyparquet';
import { SpillwayError } from '#core/base';
import { type Field, isTyped, loosened, namesOf, optionalField, typedFieldAt } from '#core/types';
import type { Sample } from '../../rows/report.js';
import type { WriteTarget } from '../base/file-format.js';
import type { ParquetLayout } from './protocol.js';
import { annotationOf, type Column } from './schema.js';
import { toColumn } from './types.js';

export function parquetLayout(
  { rows: { schema }, format, areSourceRows, partitions: omitted }: WriteTarget,
  sample?: Sample,
): ParquetLayout | undefined {
  const known = [...schema.fields.filter(isTyped), ...(areSourceRows ? schema.hints : [])];
  const named = (fields: readonly Field[], name: string): Field | undefined =>
    fields.find((field) => field.name === name);
  const hints = schema.hints.map(loosened);
  if (!sample && !namesOf(schema)?.every((name) => named(known, name))) return undefined;
  const found = sample?.fields ?? [];
  // If a function has made no row, the source's columns are the best guess at its fields.
  const likely = found.length + known.length > 0 ? [...found, ...known] : sample?.fields ? [] : hints;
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
  return { format, columns: fields.map(toColumn).map(writable), omitted };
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
