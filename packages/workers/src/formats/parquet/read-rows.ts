// Assembles rows from the leaves of row groups.
//
// A value's definition level counts the optional and repeated fields above it that are there. Its repetition level
// tells which of the lists around it goes on. Every leaf has a value for each null and each empty list above it.

import { clamp, KiB, SpillwayError } from '#core/base';
import { objectMaker } from '#core/codec';
import { Batch } from '../../rows/batch.js';
import type { RequestContext } from '../../runtime/request.js';
import { readerOf } from '../../storage/bytes/split-bytes.js';
import type { LeafChunk } from './footer.js';
import { LeafReader, type NamedInput } from './leaf-reader.js';
import type { Levels } from './pages.js';
import type { ParquetSplit, RowRange } from './protocol.js';
import type { Column } from './schema.js';

const BATCH_BYTES = 32 * KiB;
const LONGEST_BATCH = 512;

type Read = () => unknown;

/** The first pages are decoded at once, so that the time of a split's rows tells how fast they are. */
export function readParquet(split: ParquetSplit, request: RequestContext): Iterable<Batch> {
  const file = { ...readerOf(split.content, request), name: split.name };
  const [first] = split.ranges;
  return batchesOf(file, split, first && new RangeReader(file, split, first));
}

function* batchesOf(file: NamedInput, split: ParquetSplit, first: RangeReader | undefined): Generator<Batch> {
  let { origin } = split;
  for (const range of split.ranges) {
    const reader = first ?? new RangeReader(file, split, range);
    first = undefined;
    const bytes = range.chunks.reduce((sum, { size }) => sum + size, 1);
    const most = clamp((BATCH_BYTES * range.rows) / bytes, 1, LONGEST_BATCH);
    for (let left = range.count; left > 0; left -= most) {
      const [rows, origins]: [unknown[], number[]] = [[], []];
      for (let count = Math.min(left, most); count > 0; count--) {
        rows.push(reader.row());
        origins.push(origin++);
      }
      yield new Batch(origins, { rows });
    }
    if (range.skip + range.count === range.rows) for (const leaf of reader.leaves) leaf.checkEnd();
  }
}

class RangeReader {
  readonly leaves: LeafReader[] = [];
  readonly row: Read;
  readonly #file: NamedInput;
  readonly #chunks: readonly LeafChunk[];

  constructor(file: NamedInput, { columns, partition }: ParquetSplit, { chunks, skip }: RowRange) {
    this.#file = file;
    this.#chunks = chunks;
    this.row = objectReader(
      [...columns.map(({ name }) => name), ...partition.map(([name]) => name)],
      [
        ...columns.map((column) => this.#reader(column, column.name, { repetition: 0, definition: 0 })),
        ...partition.map(
          ([, value]) =>
            () =>
              value,
        ),
      ],
    );
    for (const leaf of this.leaves) leaf.seek(skip);
  }

  #reader(column: Column, top: string, outer: Levels): Read {
    const { leaves } = this;
    const levels = { ...outer, definition: outer.definition + Number(column.isOptional) };
    if (column.kind === 'leaf') {
      const leaf = new LeafReader(this.#file, this.#chunks[leaves.length] as LeafChunk, top, column, levels);
      leaves.push(leaf);
      return () => leaf.next();
    }
    const { kind, children } = column;
    const inner =
      kind === 'struct' ? levels : { repetition: levels.repetition + 1, definition: levels.definition + 1 };
    const before = leaves.length;
    const reads = children.map((child) => this.#reader(child, top, inner));
    const own = leaves.slice(before);
    const lead = own[0] as LeafReader;
    const readContent =
      kind === 'struct'
        ? objectReader(
            children.map(({ name }) => name),
            reads,
          )
        : (kind === 'list' ? listReader : mapReader)(reads, lead, inner.repetition);
    return () => {
      const { definition } = lead;
      if (definition >= inner.definition) return readContent();
      for (const leaf of own) leaf.next();
      if (definition < levels.definition) return null;
      return kind === 'list' ? [] : new Map();
    };
  }
}

function objectReader(names: readonly string[], reads: readonly Read[]): Read {
  const make = objectMaker(names);
  let index = 0;
  const fields = { next: (): unknown => (reads[index++] as Read)() };
  return () => {
    index = 0;
    return make(fields);
  };
}

function listReader([readElement]: readonly Read[], lead: LeafReader, repetition: number): Read {
  return () => {
    const list: unknown[] = [];
    do list.push((readElement as Read)());
    while (lead.repetition >= repetition);
    return list;
  };
}

function mapReader([readKey, readValue]: readonly Read[], lead: LeafReader, repetition: number): Read {
  return () => {
    const map = new Map<unknown, unknown>();
    do {
      const key = (readKey as Read)();
      if (map.has(key))
        throw lead.fault(new SpillwayError('SPILLWAY_INPUT', 'holds a map that has a key twice'));
      map.set(key, (readValue as Read)());
    } while (lead.repetition >= repetition);
    return map;
  };
}
