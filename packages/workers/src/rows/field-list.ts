import type { RunsOutput } from './splits.js';

/** Rows with more field names than this use them as data, and may never stop bringing new ones. */
export const MANY_FIELDS = 10_000;

/** The names of the fields of rows, in the order in which they first come. Past MANY_FIELDS it takes only rivals. */
export class FieldList {
  readonly #names = new Set<string>();
  readonly #isRival: (name: string) => boolean;

  /** Without `rivals`, it takes every name. */
  constructor(rivals: RunsOutput['rivals']) {
    const names = new Set(rivals?.names);
    this.#isRival = (name) => !rivals || names.has(name) || name.endsWith(rivals.suffix);
  }

  get isEmpty(): boolean {
    return this.#names.size === 0;
  }

  get names(): string[] {
    return [...this.#names];
  }

  /** The indexes of arrays are always taken. */
  add(names: readonly string[], areIndexes: boolean): void {
    for (const name of names)
      if (this.#names.size < MANY_FIELDS || areIndexes || this.#isRival(name)) this.#names.add(name);
  }
}
