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
  #kept: unknown[] = [];
  #origins: number[] = [];
  #bytes = 0;
  #rest: SwapVec<PlacedRow> | undefined;

  constructor(tmpDir: string) {
    this.#tmpDir = tmpDir;
  }

  get isEmpty(): boolean {
    return this.#kept.length === 0;
  }

  /** `rows` are those of `batch`. */
  add({ origins, stored }: Batch, rows: readonly unknown[], index: number): void {
    if (this.#bytes < KEPT_BYTES) {
      this.#kept.push(rows[index]);
      this.#origins.push(origins[index] as number);
      this.#bytes += ROW_OVERHEAD + (stored?.ends[index] as number) - (stored?.starts[index] as number);
      return;
    }
    this.#rest ??= new SwapVec({ memory: KEPT_BYTES, tmpDir: this.#tmpDir });
    this.#rest.push([rows[index], origins[index] as number]);
  }

  /** The rows without their origins. */
  get rows(): Iterable<unknown> {
    return this.#rest ? { [Symbol.iterator]: () => withoutOrigins(this) } : this.#kept;
  }

  *[Symbol.iterator](): Iterator<PlacedRow> {
    for (const [index, row] of this.#kept.entries()) yield [row, this.#origins[index] as number];
    yield* this.#rest ?? [];
  }

  clear(): void {
    this.#kept = [];
    this.#origins = [];
    this.#bytes = 0;
    this.#rest?.close();
    this.#rest = undefined;
  }

  [Symbol.dispose](): void {
    this.clear();
  }
}

function* withoutOrigins(rows: Iterable<PlacedRow>): Generator<unknown> {
  for (const [row] of rows) yield row;
}
