import type { Feed } from '../results/feed.js';
import { Pacer } from '../results/pacer.js';
import type { Operation } from '../runtime/operation.js';

/** How many values pass between two looks at the clock, each of which costs a tenth of what a value does. */
const VALUES_PER_LOOK = 64;

/** Calls `add` for each value, and lets the event loop turn now and then. */
export function pour<T>(
  feed: Feed<T>,
  operation: Operation,
  add: (value: T) => Promise<unknown> | undefined,
): Promise<void> {
  const pacer = new Pacer();
  let count = 0;
  return feed.pour((value) => {
    if (operation.hasEnded) operation.signal.throwIfAborted();
    return add(value) ?? (++count % VALUES_PER_LOOK === 0 ? pacer.pause() : undefined);
  });
}
