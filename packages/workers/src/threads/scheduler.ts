// Decides which work goes to which thread, and when.
//
// Work waits in one queue, by priority and then in the order it came. The first goes to a thread of its own if there
// is one, or else beside the jobs of a thread that runs fewer than `concurrency`. When jobs prove so quick that the
// trip to a thread would outweigh them, further ones are sent ahead, to wait in the thread. The thread claims each
// through shared memory as it begins it. Until then it can be recalled: when it is cancelled, when more urgent work
// comes, when the job before it turns out slow, or when its thread dies.
//
// A call has no more requests at once than threads, so calls take turns. A turn can be long where a dataset calls a slow
// function, and a small call may then overtake in one extra thread.
//
// A job may wait for a function on the calling thread that in turn waits for this pool. Such work must not queue behind
// the job, so the job's thread lends it its place: it gets an extra thread, one piece of work at a time.

import { clamp } from '#core/base';
import { now, type Span } from '../runtime/clock.js';
import { SENT } from '../runtime/job-state.js';
import { after } from '../runtime/sleep.js';
import { hasYielded, leastAhead, leastBusy, withRoomFor } from './placement.js';
import { PriorityQueue, type QueueEntry } from './priority-queue.js';
import { MOST_AHEAD, type Thread } from './thread.js';
import { ThreadSet, type ThreadSettings } from './thread-set.js';
import type { Outcome, Work } from './work.js';

/** How long a cancelled job may take to end by itself. */
const GRACE_MS = 500;
/** A thread is sent about this much work ahead. */
const AHEAD_MS = 2;
/** A thread that has not answered for this long gives back what was sent ahead. */
const STALLED_MS = 20;

export class Scheduler {
  readonly threads: ThreadSet;
  /** Is called whenever work may have left the queue or a thread. */
  onProgress: () => void = () => {};
  readonly #queue = new PriorityQueue<Work>();
  /** Work that is to join the queue later, each with the function that calls that off. */
  readonly #delayed = new Map<Work, () => void>();
  readonly #size: number;
  /** How many threads may be at work. */
  readonly #limit: number;
  readonly #concurrency: number;
  #isDealing = false;
  #emptied: Promise<void> | undefined;
  #onEmpty: (() => void) | undefined;

  constructor(settings: ThreadSettings, hasQueue: boolean) {
    this.#size = settings.size;
    this.#limit = hasQueue ? settings.size : Infinity;
    this.#concurrency = settings.concurrency;
    this.threads = new ThreadSet(settings, {
      onEnd: (thread, work, outcome, span) => this.#onEnd(thread, work, outcome, span),
      onDeath: (thread) => {
        this.#recall(thread, thread.works);
        this.#settle(thread);
        this.deal();
      },
      onGone: () => this.deal(),
    });
  }

  get #isEmpty(): boolean {
    return this.#queue.size === 0 && this.#delayed.size === 0 && this.threads.busy.length === 0;
  }

  /** Whether work that is added now goes to a thread of its own before `add` returns. */
  get hasSpareThread(): boolean {
    return this.#queue.size === 0 && !this.#isDealing && this.#hasPlace();
  }

  /** Whether a job that is added now need not wait. */
  get hasRoom(): boolean {
    return (
      this.#queue.size === 0 &&
      (this.#hasPlace() || leastBusy(this.threads, this.#concurrency, false) !== undefined)
    );
  }

  /** For a pool that takes no more work. */
  whenEmpty(): Promise<void> {
    this.#emptied ??= this.#isEmpty ? Promise.resolve() : new Promise((resolve) => (this.#onEmpty = resolve));
    return this.#emptied;
  }

  add(work: Work): void {
    work.entry = this.#queue.add(work.priority, work);
    for (const thread of this.threads.busy)
      if ((thread.ahead.at(-1)?.priority ?? Infinity) < work.priority) this.#recall(thread, thread.ahead);
    if (this.#queue.peek() === work) this.deal();
    const waiter = work.causedBy && this.threads.busy.find((thread) => thread === work.causedBy?.from);
    if (!waiter || !this.isQueued(work)) return;
    waiter.awaited.add(work);
    this.#lendPlace(waiter);
  }

  addAfter(ms: number, work: Work): void {
    const onDue = (): void => {
      this.#delayed.delete(work);
      this.add(work);
    };
    this.#delayed.set(work, after(ms, onDue));
  }

  isQueued({ entry }: Work): boolean {
    return entry !== undefined && this.#queue.has(entry);
  }

  /** Gives waiting work the extra thread, if that is free and slow splits of other calls hold all the rest. */
  overtake(work: Work): void {
    const running = this.threads.busy.flatMap(({ works }) => [...works]);
    const isBlocked = running.every(
      (other) => other.isSlowSplit && other.turns !== work.turns && !other.hasOvertaken,
    );
    // Requests of one call may wait for earlier ones, so they keep their order.
    const isNext = (other: Work): boolean =>
      other.turns !== work.turns || (other.entry?.serial ?? 0) >= (work.entry?.serial ?? 0);
    if (running.length === 0 || !isBlocked || !this.#queue.items().every(isNext)) return;
    if (!this.#queue.remove(work.entry as QueueEntry<Work>)) return;
    work.hasOvertaken = work.hasYielded = true;
    this.#send(work, undefined);
  }

  /** Work whose turn has not come ends now. A job that has begun gets a moment to end, and then loses its thread. */
  cancel(work: Work, reason: unknown): void {
    const { entry, state } = work;
    const thread = state && this.threads.busy.find(({ works }) => works.has(work));
    this.#delayed.get(work)?.();
    if (this.#delayed.delete(work) || (entry && this.#queue.remove(entry))) {
      work.onEnd({ error: reason });
      this.deal();
    } else if (thread && work.canRecall && thread.recall(work)) {
      this.#onEnd(thread, work, { error: reason });
    } else if (thread && work.jobs > 0) {
      while (!state.expire(state.position));
      const cause =
        'one of its jobs went on after it was cancelled or had timed out. Have jobs heed job.signal';
      work.grace ??= setTimeout(() => thread.stop(cause), GRACE_MS);
      this.#recall(thread, thread.works);
      this.#settle(thread);
      this.deal();
    }
  }

  abortAll(reason: unknown): void {
    const sent = this.threads.busy.flatMap(({ works }) => [...works].reverse());
    // Nothing may start in the place of what is cancelled.
    this.#isDealing = true;
    for (const work of [...this.#delayed.keys(), ...this.#queue.items(), ...sent]) work.abort(reason);
    this.#isDealing = false;
    this.deal();
  }

  /** Sends as much work to threads as they can take. */
  deal(): void {
    // Work that fails at once may be added again from within this loop, which must not nest.
    if (this.#isDealing) return;
    this.#isDealing = true;
    this.#sendQueued();
    for (const thread of this.threads.busy) if (thread.awaited.size > 0) this.#lendPlace(thread);
    if (this.#queue.size === 0 && this.threads.busy.length > 0 && this.#hasPlace()) {
      for (const thread of [...this.threads.busy]) {
        this.#recall(thread, thread.works);
        this.#settle(thread);
      }
      this.#sendQueued();
    }
    this.#isDealing = false;
    this.onProgress();
    if (this.#onEmpty && this.#isEmpty) this.#onEmpty();
  }

  #sendQueued(): void {
    for (let work = this.#queue.peek(); work; work = this.#queue.peek()) {
      const hasPlace = this.#hasPlace();
      const isFull = !hasPlace || (this.threads.idle === 0 && this.threads.count >= this.#size);
      const beside =
        work.sharesThread && isFull
          ? leastBusy(this.threads, this.#concurrency, work.mayNeverEnd)
          : undefined;
      const mayGoAhead = !hasPlace && work.canRecall && work.sharesThread;
      const thread =
        withRoomFor(this.threads, work) ??
        beside ??
        (mayGoAhead ? leastAhead(this.threads, this.#concurrency) : undefined);
      if (!thread && !hasPlace) return;
      this.#queue.shift();
      this.#send(work, thread);
    }
  }

  #lendPlace({ awaited }: Thread): void {
    for (const work of awaited) {
      if (work.causedBy?.from && this.#queue.remove(work.entry as QueueEntry<Work>)) {
        work.hasYielded = true;
        this.#send(work, undefined);
      }
      if (work.state && work.hasYielded) return;
      awaited.delete(work);
    }
  }

  /** Without `shared`, the work gets a thread of its own. */
  #send(work: Work, shared: Thread | undefined): void {
    let thread = shared;
    try {
      thread ??= this.threads.take(work.waitsLong);
      thread.send(work);
    } catch (error) {
      if (thread) this.#settle(thread);
      work.onEnd({ error });
      return;
    }
    if (!work.canRecall) thread.window = 0;
    // If every thread dies as it starts, some work has to fail with it, or it would be sent for ever.
    if (!shared) work.canRecall = false;
    if (thread.works.size > this.#concurrency && !work.overlap) thread.ahead.push(work);
    else work.onStart();
  }

  /** A thread that is being ended may still spin, so it counts until it is gone. One that may wait for ever does not. */
  #hasPlace(): boolean {
    const { busy, ending } = this.threads;
    let count = ending;
    for (const thread of busy) if (!hasYielded(thread)) count++;
    return count < this.#limit;
  }

  /** Puts those of a thread's works back in the queue that it has not begun. The last go first, to keep their order. */
  #recall(thread: Thread, works: Iterable<Work>): void {
    for (const work of [...works].reverse()) {
      if (!work.canRecall || !thread.recall(work)) continue;
      thread.window = 0;
      if (thread.ahead.at(-1) === work) thread.ahead.pop();
      else removeFrom(thread.ahead, work);
      this.#queue.restore(work.entry as QueueEntry<Work>);
      work.onRecall();
    }
  }

  #onEnd(thread: Thread, work: Work, outcome: Outcome, span?: Span): void {
    clearTimeout(work.grace);
    work.grace = undefined;
    if (removeFrom(thread.ahead, work) && span) work.onStart();
    if (span)
      thread.window = clamp(
        AHEAD_MS / (span.endedAt - span.startedAt),
        0,
        Math.min(thread.window * 2 + 1, MOST_AHEAD),
      );
    if (!work.sharesThread || work.cancelled) thread.window = 0;
    const wasDealing = this.#isDealing;
    this.#isDealing = true;
    if (thread.isSpent) this.#recall(thread, thread.works);
    for (const other of this.threads.busy)
      if (isStalled(other, span?.endedAt ?? now())) this.#recall(other, other.ahead);
    work.onEnd(outcome, span);
    this.#settle(thread);
    this.#isDealing = wasDealing;
    this.deal();
    if (work.hasOvertaken) for (const next of this.#queue.items()) if (next.mayOvertake) this.overtake(next);
  }

  /** For when work has left a thread: the next that was sent ahead has its turn, or the thread is free. */
  #settle(thread: Thread): void {
    const { works, ahead } = thread;
    while (ahead.length > 0 && works.size - ahead.length < this.#concurrency) ahead.shift()?.onStart();
    if (works.size === 0) this.threads.release(thread);
  }
}

/** A thread that has begun all it was sent is not stalled, though its answers may not have been read for a while. */
function isStalled({ ahead, lastAnswerAt }: Thread, time: number): boolean {
  return time - lastAnswerAt > STALLED_MS && ahead.at(-1)?.state?.phase === SENT;
}

function removeFrom(works: Work[], work: Work): boolean {
  const index = works.indexOf(work);
  if (index >= 0) works.splice(index, 1);
  return index >= 0;
}
