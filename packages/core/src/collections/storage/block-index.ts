import type { ListBlock } from './block-store.js';

/** The finished blocks of a list, in order. It numbers their values, and finds the block of a value. */
export class BlockIndex {
  readonly blocks: ListBlock[] = [];
  /** The index after the last block's last value. */
  end = 0;
  /** The size of all values as they were encoded. */
  encodedBytes = 0;

  get start(): number {
    return this.blocks[0]?.first ?? this.end;
  }

  /** Which block holds the value at an index below `end`. */
  placeOf(index: number): number {
    let low = 0;
    for (let high = this.blocks.length; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if ((this.blocks[middle] as ListBlock).first <= index) low = middle;
      else high = middle;
    }
    return low;
  }

  blockOf(index: number): ListBlock | undefined {
    return index < this.end ? this.blocks[this.placeOf(index)] : undefined;
  }

  /** Like an Array's `splice`. If the number of values changes, those that follow get other indices. */
  splice(place: number, count: number, added: readonly ListBlock[]): ListBlock[] {
    const { blocks } = this;
    let next = blocks[place]?.first ?? this.end;
    const removed = blocks.splice(place, count, ...added);
    for (const block of removed) this.encodedBytes -= block.encodedSize;
    for (const block of added) {
      block.first = next;
      next += block.count;
      this.encodedBytes += block.encodedSize;
    }
    const shift = next - (blocks[place + added.length]?.first ?? this.end);
    for (let at = place + added.length; shift !== 0 && at < blocks.length; at++)
      (blocks[at] as ListBlock).first += shift;
    this.end += shift;
    return removed;
  }

  /** Removes the first block. The other values keep their indices. */
  shift(): ListBlock | undefined {
    const block = this.blocks.shift();
    this.encodedBytes -= block?.encodedSize ?? 0;
    return block;
  }
}
