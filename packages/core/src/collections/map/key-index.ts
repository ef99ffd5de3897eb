import type { EntryCache } from './entry-cache.js';
import type { EntryReader } from './entry-reader.js';
import { type EntryStates, UNCHANGED } from './entry-states.js';
import { HashIndex } from './hash-index.js';
import type { KeyCodec } from './key-codec.js';

/** What a key takes in a Map and on the heap, beside two bytes for each of its own. */
const MAP_ENTRY = 80;
/** The rest of the memory is room for the hash index, while the keys move there. */
const MAP_SHARE = 0.4;
/** A Map that holds more cannot always double its table. */
const MOST_MAP_KEYS = 2 ** 23;

/** Stands in the list of keys for one that was deleted. */
export const NO_KEY = Symbol('no key');

/** Tells where each key's latest record is: by a Map while the keys are few, and then by a hash index. */
export class KeyIndex<K> {
  /** The Map's keys by their ordinals, which spares a loop the log. It is emptied when the Map is given up or closed. */
  readonly ordered: (K | typeof NO_KEY)[] = [];
  /** Every key of `ordered` before this one has been deleted. A map that is used as a queue asks for it again and again. */
  firstOrdinal = 0;
  readonly #memory: number;
  readonly #tmpDir: string;
  readonly #keys: KeyCodec<K>;
  readonly #records: EntryCache<unknown>;
  readonly #states: EntryStates;
  readonly #map = new Map<K, number>();
  #mapBytes = 0;
  #hashes: HashIndex | undefined;

  constructor(
    memory: number,
    tmpDir: string,
    keys: KeyCodec<K>,
    records: EntryCache<unknown>,
    states: EntryStates,
  ) {
    this.#memory = memory;
    this.#tmpDir = tmpDir;
    this.#keys = keys;
    this.#records = records;
    this.#states = states;
  }

  get memoryBytes(): number {
    return this.#hashes?.memoryBytes ?? this.#mapBytes + this.ordered.length * 8;
  }

  get diskBytes(): number {
    return this.#hashes?.diskBytes ?? 0;
  }

  keyOf(entry: EntryReader): K {
    return this.#hashes ? this.#keys.decode(entry) : (this.ordered[entry.ordinal] as K);
  }

  /** Whether it has the key, or undefined if only `find` can tell. */
  knows(key: K): boolean | undefined {
    return this.#hashes ? undefined : this.#map.has(key);
  }

  /**
   * Moves `records` to the key's latest record and returns its position, or returns -1. The record may have been
   * deleted. `hash` is given by a caller that has just encoded the key.
   */
  find(key: K, hash?: number): number {
    if (this.#hashes) return this.#findHash(this.#hashes, hash ?? this.#keys.encode(key));
    const position = this.#map.get(key) ?? -1;
    if (position >= 0) this.#records.moveTo(position);
    return position;
  }

  /** Has to come before a key is encoded for `put`, which then cannot fail. If it fails, the index is as it was. */
  makeRoom(): void {
    if (!this.#hashes && (this.memoryBytes > this.#memory * MAP_SHARE || this.#map.size >= MOST_MAP_KEYS))
      this.#leaveMap();
    this.#hashes?.makeRoom();
  }

  /** For the key that was encoded last. `previous` is what `find` gave. */
  put(key: K, hash: number, position: number, previous: number): void {
    if (this.#hashes) this.#hashes.put(hash, position, previous);
    else {
      this.#map.set(key, position);
      if (previous >= 0) return;
      this.ordered.push(key === 0 ? (0 as K) : key);
      this.#mapBytes += MAP_ENTRY + 2 * this.#keys.out.length;
    }
  }

  /** A hash index keeps its slot, which leads to a deleted record. */
  delete(key: K, { ordinal, keyStart, keyEnd }: EntryReader): void {
    if (!this.#map.delete(key)) return;
    this.ordered[ordinal] = NO_KEY;
    while (this.ordered[this.firstOrdinal] === NO_KEY) this.firstOrdinal++;
    this.#mapBytes -= MAP_ENTRY + 2 * (keyEnd - keyStart);
  }

  close(): void {
    this.#hashes?.close();
    this.ordered.length = 0;
  }

  #findHash(hashes: HashIndex, hash: number): number {
    const position = hashes.find(hash, this.#hasKey, false);
    const isLatest = position < 0 || this.#states.get(this.#records.entry.ordinal) === UNCHANGED;
    return isLatest ? position : hashes.find(hash, this.#hasKey, true);
  }

  readonly #hasKey = (position: number): boolean => {
    this.#records.moveTo(position);
    return this.#keys.isKeyOf(this.#records.entry);
  };

  #leaveMap(): void {
    const hashes = new HashIndex(this.#memory, this.#tmpDir);
    try {
      for (const [key, position] of this.#map) {
        hashes.makeRoom();
        hashes.put(this.#keys.encode(key), position, -1);
      }
    } catch (error) {
      hashes.close();
      throw error;
    }
    this.#hashes = hashes;
    this.#map.clear();
    this.ordered.length = 0;
  }
}
