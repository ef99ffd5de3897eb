// Has the kernel combine the rows that it scans by group, before they reach its arena.

import { clamp } from '../base/options.js';
import type { Kernel } from '../kernel/kernel.js';

/** More groups than this miss the processor's cache so often that sorting them is as quick. */
const MOST_ENTRIES = 2 ** 16;
/** What an entry takes beside the heap, and about what it takes in it. */
const SLOT_BYTES = 20;
const ENTRY_BYTES = 108;
export const LARGEST_GROUP_TABLE = MOST_ENTRIES * (SLOT_BYTES + ENTRY_BYTES);

/** The keys of the scan are the labels, one input for each aggregate, and then the keys of the group. */
export interface Grouping {
  readonly labels: number;
  /** One of the COMBINE constants of ../kernel/protocol.ts for each aggregate. */
  readonly operations: readonly number[];
  readonly memory: number;
}

export function loadGrouping(kernel: Kernel, { labels, operations, memory }: Grouping): void {
  const fitting = clamp(memory / (SLOT_BYTES + ENTRY_BYTES), 4 * (operations.length + 1), MOST_ENTRIES);
  const capacity = 2 ** Math.floor(Math.log2(fitting));
  const seed = Math.random() * 2 ** 32;
  kernel.call.openGroups(
    labels,
    kernel.place(Uint8Array.from(operations)),
    operations.length,
    capacity,
    fitting * ENTRY_BYTES,
    seed,
  );
}
