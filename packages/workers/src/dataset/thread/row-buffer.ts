import { MiB } from '#core/base';
import { SwapVec } from '#core/collections';
import type { Batch } from './batch.js';

/** Rows stay as objects until their stored form passes this size. The rest get as much again before they spill. */
const KEPT_BYTES = MiB;
/** About what an object takes beside its fields. */
const ROW_OVERHEAD = 64;

export type PlacedRow = readonly [row: unknown, origin: number];

/** The rows of one key, which may be any number. It can be read as often as needed. */
export class RowBuffer implements Iterable<PlacedRow>, Disposable {
  readonly #tmpDir: string;
  /** These are used again for each key, since most keys have so few rows that new arrays would be the main cost. */
  readonly #kept: unknown[] = [];
  readonly #origins: number[] = [];
  #keptCount = 0;
  #bytes = 0;
  #rest: SwapVec<PlacedRow> | undefined;
  length = 0;

  constructor(tmpDir: string) {
    this.#tmpDir = tmpDir;
  }

  /** `rows` are those of `batch`. */
  add({ origins, stored }: Batch, rows: readonly unknown[], index: number): void {
    this.length++;
    if (this.#bytes < KEPT_BYTES) {
      this.#kept[this.#keptCount] = rows[index];
      this.#origins[this.#keptCount++] = origins[index] as number;
      this.#bytes += ROW_OVERHEAD + (stored?.ends[index] as number) - (stored?.starts[index] as number);
      return;
    }
    this.#rest ??= new SwapVec({ memory: KEPT_BYTES, tmpDir: this.#tmpDir });
    this.#rest.push([rows[index], origins[index] as number]);
  }

  /** The row of a key that has only one. */
  get first(): unknown {
    return this.#kept[0];
  }

  *rows(): Generator<unknown> {
    for (let index = 0; index < this.#keptCount; index++) yield this.#kept[index];
    for (const [row] of this.#rest ?? []) yield row;
  }

  *[Symbol.iterator](): Iterator<PlacedRow> {
    for (let index = 0; index < this.#keptCount; index++)
      yield [this.#kept[index], this.#origins[index] as number];
    yield* this.#rest ?? [];
  }

  clear(): void {
    for (let index = 0; index < this.#keptCount; index++) this.#kept[index] = undefined;
    this.length = this.#keptCount = this.#bytes = 0;
    this.#rest?.close();
    this.#rest = undefined;
  }

  [Symbol.dispose](): void {
    this.clear();
  }
}
