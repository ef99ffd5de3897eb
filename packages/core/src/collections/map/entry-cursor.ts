import { EntryReader } from './entry-reader.js';
import { DELETED, type EntryStates, UNCHANGED } from './entry-states.js';
import { EntryTable } from './entry-table.js';

/** Walks a map's entries as a Map's iterator does, whatever is set, deleted or cleared meanwhile. It holds no resource. */
export class EntryCursor<K, V> {
  readonly #current: () => EntryTable<K, V>;
  #states: EntryStates;
  #entry: EntryReader;
  /** Where the next record starts, and the least ordinal that has not been visited. */
  #position: number;
  #ordinal = 0;

  /** `current` gives the map's table, and throws if the map has been closed. */
  constructor(current: () => EntryTable<K, V>) {
    const table = current();
    this.#current = current;
    this.#states = table.states;
    this.#entry = new EntryReader(table.log);
    this.#position = table.firstPosition;
  }

  /** Moves to the next entry. Returns false at the end. */
  next(): boolean {
    const table = this.#current();
    if (table.states !== this.#states) this.#follow(table);
    const entry = this.#entry;
    while (this.#position < table.log.length) {
      entry.moveTo(this.#position);
      const isGone = entry.isUpdate || this.#states.get(entry.ordinal) === DELETED;
      // A map that is used as a queue asks for its first key again and again.
      if (isGone && this.#position === table.firstPosition) table.firstPosition += entry.logSize;
      this.#position += entry.logSize;
      if (isGone || entry.ordinal < this.#ordinal) continue;
      this.#ordinal = entry.ordinal + 1;
      return true;
    }
    return false;
  }

  /** Passes over the entries before an ordinal of the table that the cursor was made in. It has to come before `next`. */
  skipTo(ordinal: number): void {
    const table = this.#current();
    this.#ordinal = ordinal;
    if (table.states === this.#states) this.#position = table.positionNear(ordinal);
  }

  key(): K {
    return this.#current().keyOf(this.#entry);
  }

  /** Shows the record that has the entry's value. Only an entry that was updated has to be looked up. */
  latest(): EntryReader {
    const isFirst = this.#states.get(this.#entry.ordinal) === UNCHANGED;
    return isFirst ? this.#entry : (this.#current().find(this.key()) as EntryReader);
  }

  /** It passes by the cache, which a loop would only flush. */
  value(): V {
    return this.#current().values.decode(this.latest());
  }

  #follow(table: EntryTable<K, V>): void {
    for (; this.#states !== table.states; this.#states = this.#states.successor as EntryStates)
      this.#ordinal = this.#states.ordinalInSuccessor(this.#ordinal);
    this.#entry = new EntryReader(table.log);
    this.#position = table.positionNear(this.#ordinal);
  }
}

/** A new table with the same entries, and no waste. */
export function compacted<K, V>(table: EntryTable<K, V>): EntryTable<K, V> {
  const fresh = new EntryTable(table.keys, table.values);
  try {
    const cursor = new EntryCursor(() => table);
    while (fresh.size < table.size && cursor.next())
      fresh.set(cursor.key(), table.values.copy(cursor.latest()), true);
    return fresh;
  } catch (error) {
    fresh.close();
    throw error;
  }
}
