import { NO_BYTES, SpillwayError, show } from '#core/base';
import type { ScanInput } from '#core/formats';
import { damaged, type LeafChunk } from './footer.js';
import { formOf, type LeafForm } from './leaf-forms.js';
import { type Levels, type Page, PageReader } from './pages.js';
import type { Leaf } from './schema.js';

const NO_PAGE: Page = {
  length: 0,
  repetitions: NO_BYTES,
  definitions: NO_BYTES,
  isIndexed: false,
  take: () => [],
};

export type NamedInput = ScanInput & { readonly name: string };

/** A cursor over the values of one leaf in one row group, with their levels. It holds one page, and the dictionary. */
export class LeafReader {
  readonly #file: string;
  readonly #column: string;
  readonly #levels: Levels;
  readonly #pages: PageReader;
  readonly #read: (raw: unknown) => unknown;
  #page = NO_PAGE;
  #index = 0;
  #raws: ArrayLike<unknown> = [];
  #rawIndex = 0;
  /** The entries of the dictionary that have been read. Objects are not kept, since a function might change one. */
  #entries: unknown[] | undefined;

  constructor(file: NamedInput, chunk: LeafChunk, column: string, leaf: Leaf, levels: Levels) {
    this.#file = file.name;
    this.#column = column;
    this.#levels = levels;
    this.#pages = new PageReader(file, chunk, leaf.type, levels);
    this.#read = (formOf(leaf) as LeafForm<unknown>).read;
  }

  /** The repetition level of the next value, which is 0 at the start of a row and after the last. */
  get repetition(): number {
    return this.#hasNext() ? (this.#page.repetitions[this.#index] as number) : 0;
  }

  /** The definition level of the next value. */
  get definition(): number {
    if (!this.#hasNext()) throw this.fault(new Error('it has fewer rows than the footer says'));
    return this.#levels.definition && (this.#page.definitions[this.#index] as number);
  }

  /** Takes the next value, which is `null` if it or anything around it is missing. */
  next(): unknown {
    const isDefined = this.definition === this.#levels.definition;
    this.#index++;
    try {
      return isDefined ? this.#valueOf(this.#nextRaw()) : null;
    } catch (cause) {
      throw this.fault(cause);
    }
  }

  /** Moves to a row of the row group. To be called once, before anything else. */
  seek(row: number): void {
    let left = row;
    this.#turnPage((rows) => {
      if (rows > left) return false;
      left -= rows;
      return true;
    });
    for (; left > 0; left--) {
      do this.#pass();
      while (this.#levels.repetition > 0 && this.repetition > 0);
    }
  }

  /** To be called after the last row of the row group. */
  checkEnd(): void {
    if (this.#hasNext()) throw this.fault(new Error('it has more rows than the footer says'));
  }

  /** Names the file and the column. What a library throws is a sign of damage. */
  fault(cause: unknown): SpillwayError {
    if (!(cause instanceof SpillwayError)) return damaged(this.#file, cause, this.#column);
    if (cause.code !== 'SPILLWAY_INPUT' && cause.code !== 'SPILLWAY_LIMIT') return cause;
    const message = `The column ${show(this.#column)} of ${this.#file} ${cause.message}. Leave it out with select, or write the file again.`;
    return new SpillwayError(cause.code, message);
  }

  #pass(): void {
    const isDefined = this.definition === this.#levels.definition;
    this.#index++;
    try {
      if (isDefined) this.#nextRaw();
    } catch (cause) {
      throw this.fault(cause);
    }
  }

  #hasNext(): boolean {
    return this.#index < this.#page.length || this.#turnPage();
  }

  #turnPage(passesOver?: (rows: number) => boolean): boolean {
    try {
      this.#page = this.#pages.next(passesOver) ?? NO_PAGE;
    } catch (cause) {
      throw this.fault(cause);
    }
    this.#raws = [];
    this.#index = this.#rawIndex = 0;
    return this.#page !== NO_PAGE;
  }

  #nextRaw(): unknown {
    if (this.#rawIndex === this.#raws.length) {
      this.#raws = this.#page.take();
      this.#rawIndex = 0;
    }
    return this.#raws[this.#rawIndex++];
  }

  #valueOf(raw: unknown): unknown {
    if (!this.#page.isIndexed) return this.#read(raw);
    const { dictionary } = this.#pages;
    this.#entries ??= new Array(dictionary.length);
    const known = this.#entries[raw as number];
    if (known !== undefined) return known;
    const entry = dictionary[raw as number];
    if (entry === undefined) throw new Error('a value is not in its dictionary');
    const value = this.#read(entry);
    if (typeof value !== 'object') this.#entries[raw as number] = value;
    return value;
  }
}
