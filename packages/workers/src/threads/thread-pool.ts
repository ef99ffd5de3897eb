import { onAbort } from '../runtime/abort.js';
import { planBudget } from '../runtime/budget.js';
import type { Span } from '../runtime/clock.js';
import type { Dispatch, Executor } from '../runtime/executor.js';
import { MemoryShares } from '../runtime/memory-shares.js';
import { perform, type RequestCall, type RequestKind } from '../runtime/request.js';
import { SpareMemory } from '../runtime/shared-memory.js';
import { Scheduler } from './scheduler.js';
import type { ThreadSettings } from './thread-set.js';
import { type Outcome, type Turns, Work } from './work.js';

/** How long a request that may never end keeps other requests waiting, before they get an extra thread. */
const PLACE_HELD_MS = 100;
/** A call is small until its requests have had threads for this long. */
const SMALL_CALL_MS = 200;
/** How often a request of a small call that waits asks whether it may overtake. */
const OVERTAKE_EVERY_MS = 15;

/** What the threads of a pool load, and how requests reach them. */
export interface WorkerProfile {
  /** The bundle that each thread starts with. */
  readonly entry: string;
  /** Whether there may be more requests at once than threads. */
  readonly hasQueue: boolean;
}

export type ThreadOptions = Partial<Omit<ThreadSettings, 'entry' | 'size'>> & {
  /** The budget of all calls together. */
  readonly memory?: number;
};

/** The threads of a pool, and the queue in front of them. Threads start when there is work for them. */
export class ThreadPool implements Executor {
  readonly size: number;
  /** How many jobs that share their thread may run in it at once. */
  readonly concurrency: number;
  readonly borrowsThreads: boolean;
  readonly scheduler: Scheduler;
  readonly spareMemory = new SpareMemory(() => this.scheduler.threads.count > 0);
  readonly memory: MemoryShares;
  readonly planBudget = planBudget;
  readonly #drain = new AbortController();
  #isStopped = false;

  constructor(size: number, { entry, hasQueue }: WorkerProfile, options: ThreadOptions = {}) {
    const { minThreads = 0, idleTimeout = Infinity, concurrency = 1, maxJobsPerThread = Infinity } = options;
    const settings = { ...options, entry, size, minThreads, idleTimeout, concurrency, maxJobsPerThread };
    this.size = size;
    this.concurrency = concurrency;
    this.borrowsThreads = options.borrow !== undefined;
    this.memory = new MemoryShares(options.memory ?? Infinity);
    this.scheduler = new Scheduler(settings, hasQueue);
    this.warm(minThreads);
  }

  get draining(): AbortSignal {
    return this.#drain.signal;
  }

  get isStopped(): boolean {
    return this.#isStopped;
  }

  drain(): void {
    this.#drain.abort();
  }

  /** Starts threads ahead of their work, since each takes about 50 ms to start. */
  warm(count: number): void {
    if (!this.#isStopped) this.scheduler.threads.warm(Math.min(count, this.size));
  }

  run(call: RequestCall, signal: AbortSignal, dispatch: Dispatch, turns?: Turns): Promise<unknown> {
    // Sorted results can still be read when their pool has closed.
    if (dispatch.isInline || this.#isStopped) return perform(call, dispatch.onNotice, dispatch.task);
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const work = new RequestWork(this.scheduler, call, dispatch, (outcome) => {
        stopListening();
        if ('error' in outcome) reject(outcome.error);
        else resolve(outcome.output);
      });
      const stopListening = onAbort(signal, () => this.scheduler.cancel(work, signal.reason));
      work.enqueue(turns);
    });
  }

  /** Lets the work that has been given end, and then ends the threads. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.scheduler.whenEmpty();
    await this.scheduler.threads.stop();
  }
}

/** A request of an operation. */
class RequestWork extends Work {
  readonly kind: RequestKind;
  readonly input: unknown;
  readonly priority: number;
  readonly #scheduler: Scheduler;
  readonly #dispatch: Dispatch;
  readonly #settle: (outcome: Outcome) => void;
  #hasStarted = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    scheduler: Scheduler,
    call: RequestCall,
    dispatch: Dispatch,
    settle: (outcome: Outcome) => void,
  ) {
    super();
    this.kind = call.kind;
    this.input = call.input;
    this.cancelled = call.cancelled;
    this.priority = dispatch.priority ?? 0;
    this.task = dispatch.task;
    this.jobs = dispatch.isJob ? (dispatch.jobs ?? 1) : 0;
    this.sharesThread = dispatch.sharesThread ?? false;
    this.overlap = dispatch.overlap;
    this.waitsLong = dispatch.waitsLong ?? false;
    this.mayNeverEnd = dispatch.mayNeverEnd !== undefined;
    this.isSlowSplit = this.jobs > 0 && !this.task;
    this.#scheduler = scheduler;
    this.#dispatch = dispatch;
    this.#settle = settle;
  }

  enqueue(turns: Turns | undefined): void {
    this.turns = turns;
    this.#scheduler.add(this);
    if (isOfLargeCall(this) || !this.#scheduler.isQueued(this)) return;
    this.mayOvertake = true;
    this.#timer = setInterval(() => this.#scheduler.overtake(this), OVERTAKE_EVERY_MS);
    // The first wait only spares the start of a thread, in case a split ends soon.
    const { idle, busy } = this.#scheduler.threads;
    if (idle > 0 || busy.every(({ works }) => [...works].every(isOfLargeCall)))
      this.#scheduler.overtake(this);
  }

  onStart(): void {
    clearInterval(this.#timer);
    const look = (): void => {
      this.hasYielded ||= this.#dispatch.mayNeverEnd?.() ?? false;
      if (!this.hasYielded) return;
      clearInterval(this.#timer);
      this.#scheduler.deal();
    };
    this.#hasStarted = true;
    if (this.mayNeverEnd) this.#timer = setInterval(look, PLACE_HELD_MS);
    this.#dispatch.onStart?.();
  }

  onNotice(value: unknown): void {
    this.#dispatch.onNotice?.(value);
    if (this.overlap?.hasRoom) this.#scheduler.deal();
  }

  onEnd(outcome: Outcome, span?: Span): void {
    clearInterval(this.#timer);
    if (this.turns && span) this.turns.usedMs += span.endedAt - span.startedAt;
    if (this.#hasStarted) this.#dispatch.onEnd?.(span);
    this.#settle(outcome);
  }
}

function isOfLargeCall({ turns }: Work): boolean {
  return !turns || turns.usedMs > SMALL_CALL_MS;
}
