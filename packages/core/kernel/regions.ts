import { PADDING } from '../src/kernel/protocol';

/** Returns a region that lasts until the next reset. It holds old bytes, not zeros. */
export function allocate(size: usize): usize {
  return heap.alloc(size + PADDING);
}
