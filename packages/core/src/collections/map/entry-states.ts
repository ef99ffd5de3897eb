export const UNCHANGED = 0;
/** A later record of the log has the entry's value. */
export const UPDATED = 1;
export const DELETED = 3;

const CHUNK_BYTES = 1024;
const CHUNK_STATES = CHUNK_BYTES * 4;

/** Two bits for each ordinal of an entry log. A range of entries that have not changed takes no memory. */
export class EntryStates {
  /** Set once the log has been replaced. A loop that was in the log finds its place again by these. */
  successor: EntryStates | undefined;
  isCleared = false;
  readonly #chunks = new Map<number, Uint8Array>();

  get memoryBytes(): number {
    return this.#chunks.size * CHUNK_BYTES;
  }

  get(ordinal: number): number {
    const chunk = this.#chunks.size > 0 ? this.#chunks.get(Math.floor(ordinal / CHUNK_STATES)) : undefined;
    return chunk ? ((chunk[(ordinal % CHUNK_STATES) >> 2] as number) >> ((ordinal & 3) * 2)) & 3 : UNCHANGED;
  }

  /** A state only rises. */
  raise(ordinal: number, state: number): void {
    const number = Math.floor(ordinal / CHUNK_STATES);
    const chunk = this.#chunks.get(number) ?? new Uint8Array(CHUNK_BYTES);
    this.#chunks.set(number, chunk);
    (chunk[(ordinal % CHUNK_STATES) >> 2] as number) |= state << ((ordinal & 3) * 2);
  }

  /** The ordinal in the successor of the first entry from `ordinal` on that was carried over. */
  ordinalInSuccessor(ordinal: number): number {
    let kept = 0;
    for (let each = 0; each < ordinal && !this.isCleared; each++) if (this.get(each) !== DELETED) kept++;
    return kept;
  }
}
