// The reducer of `join`. Both sides are in one set of runs, the right side first. So the merge gives the right rows of
// each key, which are kept, and then its left rows, which stream past them.

import { objectMaker } from '#core/codec';
import { NEVER_DUPLICATE, RIGHT_SIDE } from '#core/kernel';
import type { JoinReducer, JoinSide } from '../protocol.js';
import { type Batch, BatchBuilder } from './batch.js';
import type { PieceContext } from './piece-context.js';
import { type Records, RowLoader } from './records.js';
import { RowBuffer } from './row-buffer.js';

type Row = Record<string, unknown>;

export function* joinRows(
  blocks: Iterable<Records>,
  reducer: JoinReducer,
  context: PieceContext,
): Generator<Batch> {
  const { type } = reducer;
  const addsFields = type !== 'semi' && type !== 'anti';
  const keepsLoneLeft = type === 'left' || type === 'full' || type === 'anti';
  const keepsLoneRight = type === 'right' || type === 'full';
  const leftLoader = new RowLoader(reducer.left.storage, context);
  const rightLoader = new RowLoader(reducer.right.storage, context);
  const builder = new BatchBuilder(context.report);
  const combine = combiner(reducer);
  using rights = new RowBuffer(context.settings.tmpDir);
  let previous: Uint8Array | undefined;
  let [keyHasRights, wasMatched] = [false, false];

  function* loneRights(): Generator<Batch> {
    for (const [row, origin] of rights)
      if (builder.add(combine(undefined, row), origin)) yield builder.take();
  }

  for (const records of blocks) {
    // The keys and flags tell which rows the result needs, and only those are decoded.
    const [leftIndexes, rightIndexes, startsKey]: [number[], number[], boolean[]] = [[], [], []];
    for (let index = 0; index < records.length; index++) {
      startsKey.push(!records.repeatsKey(index, previous));
      if (startsKey[index]) keyHasRights = false;
      if (records.hasFlag(index, RIGHT_SIDE)) {
        keyHasRights = !records.hasFlag(index, NEVER_DUPLICATE);
        rightIndexes.push(index);
      } else if (keyHasRights ? type !== 'anti' : keepsLoneLeft) leftIndexes.push(index);
    }
    previous = records.lastKey();
    const lefts = leftLoader.loadSome(records, leftIndexes);
    if (!addsFields) {
      yield lefts;
      continue;
    }

    const batch = rightLoader.loadSome(records, rightIndexes);
    const [leftRows, rightRows] = [lefts.exactRows, batch.exactRows];
    for (let index = 0, left = 0, right = 0; index < records.length; index++) {
      if (startsKey[index] && !rights.isEmpty) {
        if (keepsLoneRight && !wasMatched) yield* loneRights();
        rights.clear();
        wasMatched = false;
      }
      if (index === rightIndexes[right]) rights.add(batch, rightRows, right++);
      if (index !== leftIndexes[left]) continue;
      const origin = lefts.origins[left] as number;
      const row = leftRows[left++];
      // A record with this flag has a missing key, which matches nothing.
      if (rights.isEmpty || records.hasFlag(index, NEVER_DUPLICATE)) {
        if (builder.add(combine(row, undefined), origin)) yield builder.take();
        continue;
      }
      wasMatched = true;
      for (const [match] of rights) if (builder.add(combine(row, match), origin)) yield builder.take();
    }
  }
  if (keepsLoneRight && !wasMatched) yield* loneRights();
  yield builder.take();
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
  const loneRightKeys = (row: Row): Row =>
    Object.fromEntries([
      ...left.fields.map((field) => [field, null]),
      ...right.keyFields.flatMap((field, index) =>
        field === undefined ? [] : [[left.keyFields[index] ?? field, row[field] ?? null]],
      ),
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

/** A line joins as an object with one field. */
export function asRow(row: unknown): Row {
  return typeof row === 'object' && row !== null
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
  const names = new Map(addedFields(left.fields, right));
  return (one, other) => {
    let row = { ...one };
    for (const field of Object.keys(other)) {
      if (right.keyFields.includes(field)) continue;
      let name = names.get(field) ?? field;
      while (Object.hasOwn(row, name) || (name !== field && Object.hasOwn(other, name))) name += '_right';
      // An assignment to this name would set the prototype.
      if (name === '__proto__') row = { ...row, [name]: other[field] };
      else row[name] = other[field];
    }
    return row;
  };
}
