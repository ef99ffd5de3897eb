// Combines rows by group before they are sorted. The kernel's hash table numbers the groups, and accumulators hold
// their states. When the table is full, each group leaves it as one record, and it starts afresh.
//
// The key of a record that comes in:   labels, one input for each aggregate, the group's key
//
// The records that go out:             key                                   payload
//   a group                            the group's key                       GROUP, rows, labels, saved states
//   a value, for median and            the group's key, u16 index of the     VALUE, rows
//   countDistinct                      aggregate, the value
//
// So after the sort, a group's values follow its states, in order. Labels are the key fields as the result shows them,
// where those cannot be read back from the key.

import { ByteWriter } from '../base/byte-writer.js';
import { KiB } from '../base/options.js';
import type { Address } from '../kernel/exports.js';
import { type Kernel, Region } from '../kernel/kernel.js';
import { PAYLOAD_LENGTH_MASK, RECORD_HEADER } from '../kernel/protocol.js';
import { type Accumulator, type AggregateName, createAccumulator, writeCount } from './accumulators.js';
import { PartReader } from './parts.js';
import type { ScannedRecords } from './record-scanner.js';

export const GROUP_RECORD = 0;
export const VALUE_RECORD = 1;

/** More groups than this miss the processor's cache so often that sorting them is as quick. */
const MOST_GROUPS = 2 ** 16;
/** About what a group takes beside its key: in the table, and in each accumulator. */
const GROUP_COST = 48;
const TABLE_BYTES_PER_GROUP = 20;

export interface GroupShape {
  readonly labels: number;
  /** The aggregates that have an input. */
  readonly aggregates: readonly AggregateName[];
}

/** Takes the records that leave the table. */
export interface GroupOutput {
  readonly out: ByteWriter;
  /** Starts a record, whose payload is then written to `out`. */
  begin(bytes: Buffer, keyStart: number, keyEnd: number): void;
  end(): void;
}

export class GroupTable {
  readonly #kernel: Kernel;
  readonly #output: GroupOutput;
  readonly #labelCount: number;
  readonly #accumulators: readonly Accumulator[];
  readonly #mostGroups: number;
  readonly #memory: number;
  readonly #table: Address;
  readonly #keys: Region;
  readonly #parts = new PartReader();
  /** For each entry, its rows and the end of its labels. An entry for a value has negative rows. */
  readonly #rows: Float64Array;
  readonly #labelEnds: Uint32Array;
  readonly #labels = new ByteWriter(64 * KiB);
  /** How many entries one row may add. */
  readonly #entriesPerRow: number;
  #count = 0;
  #bytes = 0;

  constructor(kernel: Kernel, { labels, aggregates }: GroupShape, memory: number, output: GroupOutput) {
    this.#kernel = kernel;
    this.#output = output;
    this.#labelCount = labels;
    this.#accumulators = aggregates.map(createAccumulator);
    this.#entriesPerRow = 1 + this.#accumulators.filter(({ addSorted }) => addSorted).length;
    const fitting = Math.min(memory / 2 / GROUP_COST / (1 + aggregates.length), MOST_GROUPS);
    this.#mostGroups = 2 ** Math.ceil(Math.log2(Math.max(fitting, 2 * this.#entriesPerRow)));
    this.#memory = memory / 2;
    this.#table = kernel.allocate(this.#mostGroups * TABLE_BYTES_PER_GROUP + 4);
    this.#keys = new Region(kernel, this.#memory);
    this.#rows = new Float64Array(this.#mostGroups);
    this.#labelEnds = new Uint32Array(this.#mostGroups);
    this.#open();
  }

  /** Takes records from the table's own kernel. */
  add({ start, end }: ScannedRecords): void {
    let view = new DataView(this.#parts.open(this.#kernel.bytes, start).bytes.buffer);
    for (let record = start; record < end; ) {
      const length = view.getUint32(record, true);
      const room = (length + 2) * this.#entriesPerRow;
      if (this.#count + this.#entriesPerRow > this.#mostGroups || this.#bytes + room > this.#memory) {
        this.flush(room);
        view = new DataView(this.#parts.open(this.#kernel.bytes, start).bytes.buffer);
      }
      const keyEnd = record + RECORD_HEADER + length;
      this.#addRow(record + RECORD_HEADER, keyEnd);
      record = keyEnd + (view.getUint32(record + 4, true) & PAYLOAD_LENGTH_MASK);
    }
  }

  /** Hands every entry to the output. The table then has room for keys of `room` bytes at least. */
  flush(room = 0): void {
    const { bytes, call } = this.#kernel;
    const { out } = this.#output;
    for (let entry = 0, key = call.groupKey(0); entry < this.#count; entry++) {
      const rows = this.#rows[entry] as number;
      const keyEnd = call.groupKey(entry + 1);
      this.#output.begin(bytes, key, keyEnd);
      out.byte(rows < 0 ? VALUE_RECORD : GROUP_RECORD);
      writeCount(out, Math.abs(rows));
      if (rows > 0) this.#saveGroup(entry, out);
      this.#output.end();
      key = keyEnd;
    }
    this.#keys.ensure(room);
    this.#open();
  }

  #saveGroup(group: number, out: ByteWriter): void {
    out.part(
      this.#labels.bytes,
      group > 0 ? (this.#labelEnds[group - 1] as number) : 0,
      this.#labelEnds[group] as number,
    );
    for (const accumulator of this.#accumulators) accumulator.save(group, out);
  }

  #open(): void {
    const { start, size } = this.#keys;
    this.#kernel.call.openGroups(this.#table, this.#mostGroups, start, size, Math.random() * 2 ** 32);
    this.#labels.clear();
    this.#count = this.#bytes = 0;
  }

  #addRow(start: Address, end: Address): void {
    const parts = this.#parts;
    const accumulators = this.#accumulators;
    parts.at = start;
    for (let left = this.#labelCount; left > 0; left--) parts.skip();
    const inputs = parts.at;
    for (let left = accumulators.length; left > 0; left--) parts.skip();
    const key = parts.at;

    const group = this.#kernel.call.findGroup(key, end);
    if (group === this.#count) {
      this.#labels.part(parts.bytes, start, inputs);
      this.#addEntry(end - start);
    }
    (this.#rows[group] as number)++;
    parts.at = inputs;
    for (let index = 0; index < accumulators.length; index++) {
      const accumulator = accumulators[index] as Accumulator;
      const value = parts.at;
      if (parts.isMissing) {
        parts.skip();
        continue;
      }
      accumulator.add(group, parts);
      if (!accumulator.addSorted) continue;
      const entry = this.#kernel.call.findValueInGroup(key, end, index, value, parts.at);
      if (entry === this.#count) this.#addEntry(end - start + 2);
      (this.#rows[entry] as number)--;
    }
  }

  #addEntry(size: number): void {
    const entry = this.#count++;
    this.#rows[entry] = 0;
    this.#labelEnds[entry] = this.#labels.length;
    this.#bytes += size;
    for (const accumulator of this.#accumulators) accumulator.clear(entry);
  }
}
