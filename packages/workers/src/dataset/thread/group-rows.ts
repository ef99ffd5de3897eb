// The reducer of `group`: it merges the states that threads have saved for each group. `GroupTable` has their layout.

import { type ObjectMaker, objectMaker } from '#core/codec';
import { TAG_ABSENT } from '#core/kernel';
import {
  type Accumulator,
  createAccumulator,
  type FieldType,
  PartReader,
  readCount,
  VALUE_RECORD,
} from '#core/rows';
import type { Range, Run, RunSettings } from '#core/runs';
import { type GroupField, type GroupReducer, NO_ORIGIN } from '../protocol.js';
import { type Batch, BatchBuilder } from './batch.js';
import type { PieceContext } from './piece-context.js';
import { mergedRecords, type Records } from './records.js';

/**
 * A range may end among the values that follow a group's states. So a range owns the groups that start in it: it passes
 * over the values at its start, and reads on past its end until its last group is whole.
 */
export function* groupRows(
  runs: readonly Run[],
  settings: RunSettings,
  { from, to }: Range,
  reducer: GroupReducer,
  context: PieceContext,
): Generator<Batch> {
  const builder = new BatchBuilder(context.report);
  const group = new Group(reducer);
  const parts = new PartReader();
  let previous: Uint8Array | undefined;
  let isOpen = runs.length === 0 && reducer.keyCount === 0;

  scan: for (const records of mergedRecords(runs, settings, { from })) {
    const { bytes, keyStarts, starts } = records;
    const end = to ? firstNotBelow(records, to.key) : records.length;
    parts.open(bytes, 0).expectText(bytes.length);
    for (let index = 0; index < records.length; index++) {
      const [key, payload] = [keyStarts[index] as number, starts[index] as number];
      const isValue = bytes[payload] === VALUE_RECORD;
      if (index >= end && !(isOpen && isValue)) break scan;
      const isRepeat = records.repeatsKey(index, previous);
      if (isValue) {
        if (isOpen) group.addValue(parts, key, payload, isRepeat);
        continue;
      }
      if (isOpen && !isRepeat && builder.add(group.finish(), NO_ORIGIN)) yield builder.take();
      group.addStates(parts, key, payload, !isRepeat);
      isOpen = true;
    }
    previous = records.lastKey();
  }
  if (isOpen) builder.add(group.finish(), NO_ORIGIN);
  yield builder.take();
}

function firstNotBelow(records: Records, key: Uint8Array): number {
  let index = records.length;
  while (index > 0 && Buffer.compare(records.key(index - 1), key) >= 0) index--;
  return index;
}

/** The group that is being merged. */
class Group {
  readonly #reducer: GroupReducer;
  readonly #accumulators: readonly Accumulator[];
  readonly #makeRow: ObjectMaker;
  readonly #labels: unknown[] = [];
  #keyLength = 0;
  #rows = 0;
  #field = 0;

  constructor(reducer: GroupReducer) {
    this.#reducer = reducer;
    this.#accumulators = reducer.aggregates.map(createAccumulator);
    this.#makeRow = objectMaker(reducer.fields.map(({ name }) => name));
    this.#clear();
  }

  addStates(parts: PartReader, key: number, payload: number, isFirst: boolean): void {
    const { keyCount, labels } = this.#reducer;
    parts.at = payload + 1;
    this.#rows += readCount(parts);
    const start = parts.at;
    for (let left = labels; left > 0; left--) parts.skip();
    for (const accumulator of this.#accumulators) accumulator.merge(parts);
    if (!isFirst) return;
    this.#keyLength = payload - key;
    // A value that is not of its key's type has a label, but belongs to the group of missing keys.
    parts.at = labels > 0 && !(keyCount === 1 && parts.bytes[key] === TAG_ABSENT) ? start : key;
    for (let index = 0; index < keyCount; index++) {
      const label = parts.next();
      this.#labels[index] = label === '' ? null : label;
    }
  }

  addValue(parts: PartReader, key: number, payload: number, isRepeat: boolean): void {
    parts.at = payload + 1;
    const count = readCount(parts);
    parts.at = key + this.#keyLength + 2;
    this.#accumulators[parts.bytes.readUInt16BE(key + this.#keyLength)]?.addSorted?.(parts, count, isRepeat);
  }

  /** Returns the group's row, and makes way for the next group. */
  finish(): object {
    this.#field = 0;
    const row = this.#makeRow(this);
    this.#clear();
    return row;
  }

  /** The next field of the row. */
  next(): unknown {
    const index = this.#field++;
    const { aggregate, type } = this.#reducer.fields[index] as GroupField;
    if (aggregate !== undefined) return asType(this.#accumulators[aggregate]?.result(), type);
    return index < this.#reducer.keyCount ? asType(this.#labels[index], type) : this.#rows;
  }

  #clear(): void {
    this.#rows = 0;
    for (const accumulator of this.#accumulators) accumulator.clear(0);
  }
}

/** A part of a key does not tell a number from a BigInt. */
function asType(value: unknown, type: FieldType | undefined): unknown {
  if (type === 'number' && typeof value === 'bigint') return Number(value);
  return type === 'bigint' && Number.isInteger(value) ? BigInt(value as number) : value;
}
