// Finds the busy thread that more work can join.

import type { Thread } from './thread.js';
import type { ThreadSet } from './thread-set.js';
import type { Work } from './work.js';

/** A thread whose work may never end is joined only by other such work. */
export function leastBusy(threads: ThreadSet, concurrency: number, mayNeverEnd: boolean): Thread | undefined {
  let best: Thread | undefined;
  for (const thread of threads.busy) {
    if (thread.works.size >= (best?.works.size ?? concurrency) || !threads.takesWork(thread)) continue;
    if (isOpen(thread) && (mayNeverEnd || !hasYielded(thread))) best = thread;
  }
  return best;
}

/** A thread that has only earlier splits of the same pipeline, none of which has a call left to start. */
export function withRoomFor(threads: ThreadSet, { overlap }: Work): Thread | undefined {
  const leavesRoom = (other: Work): boolean =>
    other.overlap?.group === overlap?.group && Boolean(other.overlap?.hasRoom) && !other.grace;
  return (
    overlap && threads.busy.find((thread) => threads.takesWork(thread) && [...thread.works].every(leavesRoom))
  );
}

export function leastAhead(threads: ThreadSet, concurrency: number): Thread | undefined {
  let best: Thread | undefined;
  for (const thread of threads.busy) {
    const { ahead, window, works } = thread;
    if (ahead.length >= Math.min(window, best?.ahead.length ?? Infinity)) continue;
    if (works.size >= concurrency && threads.takesWork(thread)) best = thread;
  }
  return best;
}

export function hasYielded({ works }: Thread): boolean {
  for (const work of works) if (!work.hasYielded) return false;
  return works.size > 0;
}

/** Whether all of the thread's work allows more beside it, and none is about to get the thread terminated. */
function isOpen({ works }: Thread): boolean {
  for (const work of works) if (!work.sharesThread || work.grace) return false;
  return true;
}
