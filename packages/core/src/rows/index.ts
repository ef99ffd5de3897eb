// Rows of text to JavaScript values and back, and the aggregates of groups of rows.

export type { FieldType } from '../types/data-type.js';
export {
  Accumulator,
  AGGREGATES,
  type AggregateName,
  createAccumulator,
  OPERATIONS,
} from './accumulators.js';
export { type Alteration, describeAlteration, noteAlteration } from './alterations.js';
export { findRounded, withDoubles } from './exact-json.js';
export { ElementScanner, elementsAsLines } from './json-array.js';
export { JsonReader } from './json-reader.js';
export { JsonSplicer } from './json-splicer.js';
export { JsonWriter, jsonOf } from './json-writer.js';
export { kindsAmong, PartReader } from './parts.js';
export { type EncodedCells, TableRecoder } from './recoder.js';
export { type Selection, TableReader } from './table-reader.js';
export { TableSplicer } from './table-splicer.js';
export { notARow, textOf, withPlainCells } from './table-values.js';
export { type TableFormat, TableWriter } from './table-writer.js';
export type { IndexedRows } from './text-rows.js';
export {
  type DecodedRows,
  skipsBlanks,
  type TextRowFormat,
  TextRowReader,
  uniqueNames,
} from './text-rows.js';
export type { Typing } from './typed-columns.js';
export { RowTyper, type TypedField } from './typing.js';
