// Makes the rows of a join from the rows of its two sides.

import { JsonNumber, objectMaker } from '#core/codec';
import { accessor } from '#core/sort';
import { type Batch, BatchBuilder } from '../../rows/batch.js';
import type { PieceContext } from '../../rows/context.js';
import type { JoinReducer, JoinSide } from '../../rows/splits.js';

type Row = Record<string, unknown>;

/** Bounds a batch of rows that each have `null` for thousands of fields of an absent side. */
const MOST_NULLS = 64 * 1024;

export interface Joiner {
  /** The rows of a side, in the form that `add` takes. */
  leftRows(batch: Batch): readonly unknown[];
  rightRows(batch: Batch): readonly unknown[];
  /** An absent side is `undefined`. Returns whether it is time to `take` a batch. */
  add(left: unknown, right: unknown, origin: number): boolean;
  take(): Batch;
}

export function objectJoiner(reducer: JoinReducer, { report }: PieceContext): Joiner {
  const builder = new BatchBuilder(report);
  const combine = combiner(reducer);
  let nulls = 0;
  return {
    leftRows: (batch) => batch.exactRows,
    rightRows: (batch) => batch.exactRows,
    add(left, right, origin) {
      if (left === undefined) nulls += reducer.left.fields.length;
      if (right === undefined) nulls += reducer.right.fields.length;
      return builder.add(combine(left, right), origin) || nulls >= MOST_NULLS;
    },
    take() {
      nulls = 0;
      return builder.take();
    },
  };
}

/** The fields of the right side that a joined row has, each with the name that it has there. */
export function addedFields(
  leftFields: readonly string[],
  right: Pick<JoinSide, 'fields' | 'keyFields'>,
): [from: string, to: string][] {
  const fields = right.fields.filter((field) => !right.keyFields.includes(field));
  const left = new Set(leftFields);
  const taken = new Set([...leftFields, ...fields]);
  return fields.map((field) => {
    let name = field;
    if (left.has(field)) while (taken.has(name)) name += '_right';
    taken.add(name);
    return [field, name];
  });
}

/** Returns the function that makes a joined row. An absent side is `undefined`. */
function combiner({ left, right }: JoinReducer): (left: unknown, right: unknown) => unknown {
  const keys = right.keyFields.flatMap((field, index) => {
    const name = left.keyFields[index];
    if (field === undefined || name === undefined) return [];
    // A nested key stays in its object, and needs no field that the other rows lack.
    return isNested(name, left) && isNested(field, right) ? [] : [{ name, of: accessor(field) }];
  });
  const loneRightKeys = (row: Row): Row =>
    Object.fromEntries([
      ...left.fields.map((field) => [field, null]),
      ...keys.map(({ name, of }) => [name, of(row) ?? null]),
    ]);
  const nulls: Row = Object.fromEntries(right.fields.map((field) => [field, null]));
  const merge =
    left.isTable && right.isTable
      ? tableMerger(left, right)
      : left.hasArrays && right.hasArrays
        ? arrayMerger(left, right)
        : objectMerger(left, right);
  return (leftRow, rightRow) =>
    merge(
      leftRow === undefined ? loneRightKeys(asRow(rightRow)) : asRow(leftRow),
      rightRow === undefined ? nulls : asRow(rightRow),
    );
}

function isNested(path: string, { fields }: JoinSide): boolean {
  return path.includes('.') && !fields.includes(path);
}

/** A line joins as an object with one field. */
export function asRow(row: unknown): Row {
  return typeof row === 'object' && row !== null && !(row instanceof JsonNumber)
    ? (row as Row)
    : { [typeof row === 'string' ? 'line' : 'value']: row };
}

function tableMerger(left: JoinSide, right: JoinSide): (left: Row, right: Row) => object {
  const added = addedFields(left.fields, right);
  const sources = [...left.fields, ...added.map(([from]) => from)];
  const make = objectMaker([...left.fields, ...added.map(([, to]) => to)]);
  let [leftRow, rightRow, index]: [Row, Row, number] = [{}, {}, 0];
  const fields = {
    next: (): unknown => (index < left.fields.length ? leftRow : rightRow)[sources[index++] as string],
  };
  return (one, other) => {
    leftRow = one;
    rightRow = other;
    index = 0;
    return make(fields);
  };
}

function arrayMerger(left: JoinSide, right: JoinSide): (left: Row, right: Row) => unknown[] {
  const added = addedFields([], right);
  return (one, other) => [
    ...left.fields.map((index) => one[index] ?? null),
    ...added.map(([index]) => other[index] ?? null),
  ];
}

function objectMerger(left: JoinSide, right: JoinSide): (left: Row, right: Row) => Row {
  // A row with no left side has the left keys, even if no left row has.
  const leftFields = [...left.fields, ...left.keyFields.filter((field) => field !== undefined)];
  const names = new Map(addedFields(leftFields, right));
  return (one, other) => {
    let row = { ...one };
    for (const field of Object.keys(other)) {
      if (right.keyFields.includes(field)) continue;
      const name = names.get(field) ?? field;
      // An assignment to this name would set the prototype.
      if (name === '__proto__') row = { ...row, [name]: other[field] };
      else row[name] = other[field];
    }
    return row;
  };
}
