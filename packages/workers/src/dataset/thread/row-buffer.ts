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
  #kept: PlacedRow[] = [];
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
    const placed = [rows[index], origins[index] as number] as const;
    if (this.#bytes < KEPT_BYTES) {
      this.#kept.push(placed);
      this.#bytes += ROW_OVERHEAD + (stored?.ends[index] as number) - (stored?.starts[index] as number);
      return;
    }
    this.#rest ??= new SwapVec({ memory: KEPT_BYTES, tmpDir: this.#tmpDir });
    this.#rest.push(placed);
  }

  [Symbol.iterator](): Iterator<PlacedRow> {
    return this.#rest ? chain(this.#kept, this.#rest) : this.#kept.values();
  }

  clear(): void {
    this.#kept = [];
    this.#bytes = 0;
    this.#rest?.close();
    this.#rest = undefined;
  }

  [Symbol.dispose](): void {
    this.clear();
  }
}

function* chain<T>(first: Iterable<T>, second: Iterable<T>): Generator<T> {
  yield* first;
  yield* second;
}
