// A run of a map's index: slots on disk, sorted by hash, in pages of 508 bytes. Words have the machine's byte order.
//
//   page   u32 a checksum of the rest, then 42 slots
//   slot   u32 the hash of a key; u32 the low half of its entry's position; u32 the high half plus one, or 0 if empty

import { freeBytes } from '../../base/bytes.js';
import { corrupt } from '../../blocks/block.js';
import { SpillArea } from '../../io/spill-area.js';

export const SLOT_WORDS = 3;
const PAGE_SLOTS = 42;
const PAGE_WORDS = 1 + PAGE_SLOTS * SLOT_WORDS;
const PAGE_BYTES = PAGE_WORDS * 4;
/** A merge reads and writes this many pages at a time. */
const BATCH_PAGES = 256;

/** A search starts among the pages that are at most this far from the likeliest. */
const NEAR = 128;

/** Tells whether the entry at a position has the key that is being looked for. */
export type KeyTest = (position: number) => boolean;

export function positionAt(words: Uint32Array, at: number): number {
  return (words[at + 1] as number) + ((words[at + 2] as number) - 1) * 2 ** 32;
}

/** Walks slots in the order of their hashes. */
export interface SlotCursor {
  readonly words: Uint32Array;
  /** Moves to the next slot, and returns where it is in `words`, or -1 at the end. */
  next(): number;
}

const page = new Uint32Array(PAGE_WORDS);
const pageBytes = new Uint8Array(page.buffer);

/** It is never changed once it has been written. */
export class IndexRun {
  readonly count: number;
  readonly #area: SpillArea;
  /** The first hash of each page. */
  readonly #fences: Uint32Array;

  /** Merges cursors that have `count` slots in all. Among equal hashes, those of earlier cursors come first. */
  constructor(cursors: readonly SlotCursor[], count: number, tmpDir: string) {
    this.count = count;
    this.#area = new SpillArea(tmpDir);
    this.#fences = new Uint32Array(Math.ceil(count / PAGE_SLOTS));
    try {
      this.#write(new Merge(cursors));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get memoryBytes(): number {
    return this.#fences.byteLength;
  }

  get diskBytes(): number {
    return this.#area.diskBytes;
  }

  /** Returns the first position with this hash that passes the test, or -1. It nearly always reads one page. */
  find(hash: number, hasKey: KeyTest): number {
    const fences = this.#fences;
    // Hashes are spread evenly, so the page is near the one that the hash points to.
    const guess = Math.floor((hash / 2 ** 32) * fences.length);
    let low = Math.max(guess - NEAR, 0);
    let high = Math.min(guess + NEAR, fences.length);
    if ((fences[low] as number) >= hash) low = 0;
    if (high < fences.length && (fences[high] as number) < hash) high = fences.length;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if ((fences[middle] as number) < hash) low = middle;
      else high = middle;
    }
    for (; low < fences.length && (fences[low] as number) <= hash; low++) {
      this.#read(pageBytes, low);
      if (checksum(page, 0) !== page[0]) throw this.#damage(low, 'its checksum does not match');
      for (let at = 1; at < PAGE_WORDS && (page[at] as number) <= hash; at += SLOT_WORDS)
        if (page[at] === hash && page[at + 2] !== 0 && hasKey(positionAt(page, at)))
          return positionAt(page, at);
    }
    return -1;
  }

  cursor(): SlotCursor {
    return new IndexRunCursor(this.count, (words, first) => {
      const pages = Math.min(BATCH_PAGES, this.#fences.length - first);
      this.#read(new Uint8Array(words.buffer, 0, pages * PAGE_BYTES), first);
      for (let index = 0; index < pages; index++)
        if (checksum(words, index) !== words[index * PAGE_WORDS])
          throw this.#damage(first + index, 'its checksum does not match');
    });
  }

  close(): void {
    this.#area.close();
    freeBytes(this.#fences);
  }

  #write(merge: Merge): void {
    const words = new Uint32Array(BATCH_PAGES * PAGE_WORDS);
    for (let number = 0; number < this.#fences.length; number++) {
      const index = number % BATCH_PAGES;
      const start = index * PAGE_WORDS + 1;
      const end = start + Math.min(PAGE_SLOTS, this.count - number * PAGE_SLOTS) * SLOT_WORDS;
      merge.fill(words, start, end);
      words.fill(0, end, (index + 1) * PAGE_WORDS);
      words[start - 1] = checksum(words, index);
      this.#fences[number] = words[start] as number;
      if (index === BATCH_PAGES - 1 || number === this.#fences.length - 1)
        this.#area.append(new Uint8Array(words.buffer, 0, (index + 1) * PAGE_BYTES));
    }
    freeBytes(words);
  }

  #read(target: Uint8Array, number: number): void {
    if (this.#area.read(target, number * PAGE_BYTES) < target.length)
      throw this.#damage(number, 'it is cut short');
  }

  #damage(number: number, cause: string): Error {
    return corrupt(this.#area, number * PAGE_BYTES, cause);
  }
}

/** For so few bytes it costs less than a call of CRC-32. Each step is a bijection, so no change of one word is missed. */
function checksum(words: Uint32Array, index: number): number {
  let first = 1;
  let second = 2;
  let third = 3;
  for (let at = index * PAGE_WORDS + 1; at < (index + 1) * PAGE_WORDS; at += SLOT_WORDS) {
    first = Math.imul(first ^ (first >>> 15) ^ (words[at] as number), 0x85ebca6b);
    second = Math.imul(second ^ (second >>> 15) ^ (words[at + 1] as number), 0xc2b2ae35);
    third = Math.imul(third ^ (third >>> 15) ^ (words[at + 2] as number), 0x9e3779b1);
  }
  return (first ^ second ^ third) >>> 0;
}

class IndexRunCursor implements SlotCursor {
  readonly words = new Uint32Array(BATCH_PAGES * PAGE_WORDS);
  readonly #load: (words: Uint32Array, firstPage: number) => void;
  #left: number;
  #at = this.words.length;
  #nextPage = 0;

  constructor(count: number, load: (words: Uint32Array, firstPage: number) => void) {
    this.#left = count;
    this.#load = load;
  }

  next(): number {
    if (this.#left-- <= 0) return -1;
    if (this.#at === this.words.length) {
      this.#load(this.words, this.#nextPage);
      this.#nextPage += BATCH_PAGES;
      this.#at = 0;
    }
    if (this.#at % PAGE_WORDS === 0) this.#at++;
    this.#at += SLOT_WORDS;
    return this.#at - SLOT_WORDS;
  }
}

/** There are only a few cursors, so the least hash is found by looking at each. */
class Merge {
  readonly #cursors: readonly SlotCursor[];
  readonly #places: Int32Array;
  readonly #hashes: Float64Array;

  constructor(cursors: readonly SlotCursor[]) {
    this.#cursors = cursors;
    this.#places = new Int32Array(cursors.length);
    this.#hashes = new Float64Array(cursors.length);
    for (const index of cursors.keys()) this.#advance(index);
  }

  fill(target: Uint32Array, start: number, end: number): void {
    const hashes = this.#hashes;
    for (let to = start; to < end; to += SLOT_WORDS) {
      let least = 0;
      for (let index = 1; index < hashes.length; index++)
        if ((hashes[index] as number) < (hashes[least] as number)) least = index;
      const { words } = this.#cursors[least] as SlotCursor;
      const from = this.#places[least] as number;
      target[to] = words[from] as number;
      target[to + 1] = words[from + 1] as number;
      target[to + 2] = words[from + 2] as number;
      this.#advance(least);
    }
  }

  #advance(index: number): void {
    const cursor = this.#cursors[index] as SlotCursor;
    const at = cursor.next();
    this.#places[index] = at;
    this.#hashes[index] = at < 0 ? Infinity : (cursor.words[at] as number);
  }
}
