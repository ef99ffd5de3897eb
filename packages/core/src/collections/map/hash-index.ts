// Finds a map's entries by the hashes of their keys, in a fixed amount of memory. New slots gather in a table, which is
// merged into sorted runs on disk when it is full. A Bloom filter spares most new keys the search of those runs.

import { freeBytes } from '../../base/bytes.js';
import { GiB, KiB } from '../../base/options.js';
import { tolerate } from '../../io/file.js';
import { IndexRun, type KeyTest, positionAt, SLOT_WORDS, type SlotCursor } from './index-run.js';

const LEAST_MEMORY = 16 * KiB;
/** The table's share of the memory. The Bloom filter gets the rest. */
const TABLE_SHARE = 0.35;
const HIGHEST_LOAD = 0.8;
/** Slots after the last one that a hash points to, since probing does not wrap around. */
const OVERFLOW = 64;
/** Each run is at least this many times as long as the next, so there are few of them. */
const RUN_RATIO = 3;
/** Reading a page costs about as much as merging this many slots. */
const SLOTS_PER_READ = 100;

export class HashIndex {
  readonly #tmpDir: string;
  /** Linear probing that keeps its slots sorted by hash, so it can be merged as it is. */
  readonly #table: Uint32Array;
  readonly #capacity: number;
  #count = 0;
  /** Three bits of one word for each hash in the runs. */
  readonly #filter: Int32Array;
  /** The oldest and longest comes first. */
  readonly #runs: IndexRun[] = [];
  /** How many more pages have been read for keys that were found than one run would have taken, since the last merge. */
  #extraReads = 0;

  constructor(memory: number, tmpDir: string) {
    const words = Math.min(Math.max(memory, LEAST_MEMORY), 2 * GiB) / 4;
    const slots = Math.floor((words * TABLE_SHARE) / SLOT_WORDS);
    this.#tmpDir = tmpDir;
    this.#table = new Uint32Array(slots * SLOT_WORDS);
    this.#capacity = slots - OVERFLOW;
    this.#filter = new Int32Array(Math.floor(words) - this.#table.length);
  }

  get memoryBytes(): number {
    const fixed = this.#table.byteLength + (this.#runs.length > 0 ? this.#filter.byteLength : 0);
    return this.#runs.reduce((total, run) => total + run.memoryBytes, fixed);
  }

  get diskBytes(): number {
    return this.#runs.reduce((total, run) => total + run.diskBytes, 0);
  }

  /**
   * Returns a position with this hash that passes the test, or -1. With `wantsLatest` it is the one that was put last.
   * Otherwise the search starts with the longest run, which most likely has it.
   */
  find(hash: number, hasKey: KeyTest, wantsLatest: boolean): number {
    const table = this.#table;
    for (let at = this.#seek(hash); table[at] === hash && table[at + 2] !== 0; at += SLOT_WORDS)
      if (hasKey(positionAt(table, at))) return positionAt(table, at);
    const runs = this.#runs;
    const bits = filterBits(hash);
    if (((this.#filter[scaled(hash, this.#filter.length)] as number) & bits) !== bits) return -1;
    for (let index = 0; index < runs.length; index++) {
      const position = (runs[wantsLatest ? runs.length - 1 - index : index] as IndexRun).find(hash, hasKey);
      if (position < 0) continue;
      this.#extraReads += index;
      if (index > 0 && this.#extraReads * SLOTS_PER_READ > (runs[0] as IndexRun).count) this.#mergeAll();
      return position;
    }
    return -1;
  }

  /** Has to come before each `put`, which then cannot fail. If it fails, the index is as it was. */
  makeRoom(): void {
    // The last slot stays empty, and ends every probe.
    const isAtEnd = this.#table[this.#table.length - SLOT_WORDS - 1] !== 0;
    if (isAtEnd || this.#count >= this.#capacity * HIGHEST_LOAD) this.#flush();
  }

  /** `previous` is the position that the same key had, or -1. */
  put(hash: number, position: number, previous: number): void {
    const table = this.#table;
    const first = this.#seek(hash);
    let at = first;
    while (table[at + 2] !== 0 && !(table[at] === hash && positionAt(table, at) === previous))
      at += SLOT_WORDS;
    if (table[at + 2] === 0) {
      for (let word = at - 1; word >= first; word--) table[word + SLOT_WORDS] = table[word] as number;
      at = first;
      this.#count++;
    }
    table[at] = hash;
    table[at + 1] = position;
    table[at + 2] = Math.floor(position / 2 ** 32) + 1;
  }

  close(): void {
    for (const run of this.#runs.splice(0)) run.close();
    freeBytes(this.#table);
    freeBytes(this.#filter);
  }

  /** The first slot of the table that is empty or has at least this hash, from where the hash points on. */
  #seek(hash: number): number {
    const table = this.#table;
    let at = scaled(hash, this.#capacity) * SLOT_WORDS;
    while (table[at + 2] !== 0 && (table[at] as number) < hash) at += SLOT_WORDS;
    return at;
  }

  /** It only makes lookups faster, so a failure is not the caller's. */
  #mergeAll(): void {
    tolerate(() => this.#merge([], 0, 0));
  }

  /** Merges `count` new slots and the runs from `first` on into one run. */
  #merge(newest: readonly SlotCursor[], count: number, first: number): void {
    const runs = this.#runs.slice(first).reverse();
    this.#extraReads = 0;
    const total = runs.reduce((sum, run) => sum + run.count, count);
    const cursors = runs.map((run) => run.cursor());
    const merged = new IndexRun([...newest, ...cursors], total, this.#tmpDir);
    for (const { words } of cursors) freeBytes(words);
    for (const run of this.#runs.splice(first, Infinity, merged)) run.close();
  }

  #flush(): void {
    const [runs, table, filter] = [this.#runs, this.#table, this.#filter];
    let [count, kept] = [this.#count, runs.length];
    for (; kept > 0 && (runs[kept - 1] as IndexRun).count < count * RUN_RATIO; kept--)
      count += (runs[kept - 1] as IndexRun).count;
    this.#merge([new TableCursor(table)], this.#count, kept);
    for (let at = 0; at < table.length; at += SLOT_WORDS) {
      const hash = table[at] as number;
      if (table[at + 2] !== 0) (filter[scaled(hash, filter.length)] as number) |= filterBits(hash);
    }
    table.fill(0);
    this.#count = 0;
  }
}

/** Maps a hash to a number below `count`, and keeps the order of hashes. */
function scaled(hash: number, count: number): number {
  return Math.floor((hash / 2 ** 32) * count);
}

function filterBits(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

class TableCursor implements SlotCursor {
  readonly words: Uint32Array;
  #at = -SLOT_WORDS;

  constructor(table: Uint32Array) {
    this.words = table;
  }

  next(): number {
    do this.#at += SLOT_WORDS;
    while (this.#at < this.words.length && this.words[this.#at + 2] === 0);
    return this.#at < this.words.length ? this.#at : -1;
  }
}
