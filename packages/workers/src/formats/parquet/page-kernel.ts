import { Kernel, Region } from '#core/kernel';

/** The kernel's functions that read pages, which are documented in packages/core/kernel/pages. Most take addresses. */
interface PageExports {
  unsnappy(at: number, end: number, literal: number, history: number, out: number, limit: number): number;
  snappyInputAt(): number;
  snappyLiteralLeft(): number;
  newHybridCursor(): number;
  openHybrid(cursor: number, at: number, end: number, width: number, isBare: boolean): void;
  takeHybridBytes(cursor: number, out: number, count: number): number;
  takeHybridWords(cursor: number, out: number, count: number): number;
  markPresent(levels: number, count: number, defined: number, out: number): number;
  takeByteArrays(at: number, end: number, most: number, values: number, offsets: number): number;
  gatherFixed(indexes: number, count: number, entries: number, width: number, out: number): void;
  gatherByteArrays(
    indexes: number,
    count: number,
    entries: number,
    bounds: number,
    values: number,
    offsets: number,
  ): number;
  spreadValues(present: number, rows: number, values: number, width: number, out: number): void;
}

/** The kernel in which the leaves of one row group are decoded. */
export class PageKernel implements Disposable {
  readonly memory = Kernel.borrow('rows');
  readonly call = this.memory.call as Kernel['call'] & PageExports;
  /** Holds compressed bytes for the length of one call. */
  readonly scratch = this.region();

  region(): Region {
    return new Region(this.memory);
  }

  /** Makes room for `size` bytes in a region, and moves `kept` bytes at `from` to its start, which it returns. */
  extend(region: Region, size: number, kept: number, from = region.start): number {
    const start = region.ensure(size);
    if (start !== from) this.memory.bytes.copyWithin(start, from, from + kept);
    return start;
  }

  words(start: number, count: number): Uint32Array {
    return new Uint32Array(this.memory.bytes.buffer, start, count);
  }

  [Symbol.dispose](): void {
    this.memory[Symbol.dispose]();
  }
}
