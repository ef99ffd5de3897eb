// Rows of text to JavaScript values and back, and the aggregates of groups of rows.

export {
  type Accumulator,
  AGGREGATES,
  type AggregateName,
  createAccumulator,
  readCount,
} from './accumulators.js';
export { type GroupOutput, type GroupShape, GroupTable, VALUE_RECORD } from './group-table.js';
export { ElementScanner, elementsAsLines } from './json-array.js';
export { JsonWriter, jsonOf } from './json-writer.js';
export { kindsAmong, PartReader } from './parts.js';
export { RecordScanner } from './record-scanner.js';
export { type TableFormat, TableWriter, textOf } from './table-writer.js';
export {
  type DecodedRows,
  skipsBlanks,
  type TextRowFormat,
  TextRowReader,
  uniqueNames,
} from './text-rows.js';
export { type FieldType, RowTyper, type TypedField } from './typing.js';
