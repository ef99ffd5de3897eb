import { readBlock } from './block.js';
import type { Compressor } from './compression.js';
import type { BlockSource } from './store.js';

/** Blocks that follow each other in a store. */
export interface Extent {
  readonly start: number;
  readonly end: number;
  /** The raw size of the largest, which is what a reader has to hold. */
  readonly largest: number;
}

/** Each block is valid until the next is asked for. */
export function* blocksOf(
  source: BlockSource,
  extent: Extent,
  compressor: Compressor | undefined,
  target: Buffer = Buffer.allocUnsafeSlow(extent.largest),
): Generator<Buffer> {
  for (let position = extent.start; position < extent.end; ) {
    const { length, next } = readBlock(source, position, target, compressor);
    position = next;
    yield target.subarray(0, length);
  }
}
