// Left to itself, V8 lets each thread's heap hold about 80 MiB of garbage. A small budget has no room for that.

import type { ResourceLimits } from 'node:worker_threads';
import { checkMemory, MiB, type Size } from '#core/base';

const SMALL_BUDGET = 256 * MiB;

/** A heap that may reach 2 GiB grows to four times its live objects between collections, and a smaller one to twice. */
const SMALL_HEAP: ResourceLimits = { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 2000 };

/** The limits for threads that run a dataset with this budget. */
export function heapLimitsFor(memory: Size | undefined): ResourceLimits | undefined {
  return memory !== undefined && checkMemory(memory) < SMALL_BUDGET ? SMALL_HEAP : undefined;
}
