// Allocates regions of the kernel's memory, each followed by padding that SIMD loops may read or overwrite.

import { PADDING } from '../../src/kernel/protocol';

/** Returns a region that lasts until the next reset. It holds old bytes, not zeros. */
export function allocate(size: usize): usize {
  return heap.alloc(size + PADDING);
}
