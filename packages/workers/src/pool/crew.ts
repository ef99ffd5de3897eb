import type { MessagePort } from 'node:worker_threads';
import type PQueue from 'p-queue';
import { SpillwayError } from '#core';
import { perform, type Request } from '../worker/steps.js';
import type { Trade } from '../worker/trade.js';
import { SpareMemory } from './shared-memory.js';
import { Thread, type ThreadOptions } from './thread.js';
import { unpackThrown } from './thrown.js';

/** WebAssembly memory never shrinks, so a thread that has sorted gives it back by ending, after this long idle. */
const RETIRE_AFTER_MS = 1000;
/** How long a cancelled job may take to end by itself. */
const GRACE_MS = 500;
/** How long a step that may never end keeps others waiting. */
const PLACE_HELD_MS = 100;

/** How a step is to be run. */
export interface Dispatch {
  /** On the calling thread. */
  readonly isInline?: boolean;
  readonly priority?: number;
  readonly transfer?: readonly MessagePort[];
  /** It runs the user's code, which may ignore the flag that cancels it, and then loses its thread. */
  readonly isJob?: boolean;
  /**
   * It may be waiting for a consumer that in turn waits for this pool. So it gives up its place in the queue
   * after a while, and the next step gets an extra thread.
   */
  readonly mayNeverEnd?: boolean;
  readonly onStart?: () => void;
  /** Gets an output that came after the operation had ended. */
  onDiscard?(output: unknown): void;
}

/** Where the steps of an operation are done: in the threads of a pool, or on other machines. */
export type StepRunner = Pick<Crew, 'spareMemory' | 'draining' | 'warm' | 'run'>;

/** The threads of a pool, and the queue in front of them. Threads start when there is work for them. */
export class Crew {
  readonly size: number;
  readonly spareMemory = new SpareMemory(() => this.#threads.size > 0);
  readonly #trade: Trade;
  readonly #options: ThreadOptions;
  readonly #threads = new Set<Thread>();
  /** The thread that worked last is taken first, since its caches are warm. */
  readonly #idle: { thread: Thread; retirement: NodeJS.Timeout | undefined }[] = [];
  readonly #steps = new Set<Promise<unknown>>();
  readonly #drain = new AbortController();
  #queue: Promise<PQueue> | undefined;
  #isStopped = false;

  constructor(size: number, trade: Trade, options: ThreadOptions = {}) {
    this.size = size;
    this.#trade = trade;
    this.#options = options;
  }

  /** Aborts when the pool wants its work finished. */
  get draining(): AbortSignal {
    return this.#drain.signal;
  }

  drain(): void {
    this.#drain.abort();
  }

  /** Starts threads ahead of their work, which takes each about 50 ms. */
  warm(count: number): void {
    while (!this.#isStopped && this.#threads.size < Math.min(count, this.size)) this.#rest(this.#hire());
  }

  /** An abort takes a waiting request out of the queue. One that has started is left to see its flag. */
  run(request: Request, signal: AbortSignal, dispatch: Dispatch): Promise<unknown> {
    // Sorted results can still be read when their pool has closed.
    if (dispatch.isInline || this.#isStopped) return perform(this.#trade.steps, request);
    const step: Promise<unknown> = this.#runInThread(request, signal, dispatch).finally(() =>
      this.#steps.delete(step),
    );
    this.#steps.add(step);
    return step;
  }

  /** Lets the steps that have been given end, and then ends the threads. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.allSettled(this.#steps);
    for (const { retirement } of this.#idle.splice(0)) clearTimeout(retirement);
    await Promise.all([...this.#threads].map((thread) => this.#dismiss(thread)));
  }

  async #runInThread(request: Request, signal: AbortSignal, dispatch: Dispatch): Promise<unknown> {
    const leave = await this.#admit(signal, dispatch.priority ?? 0);
    const timers = dispatch.mayNeverEnd ? [setTimeout(leave, PLACE_HELD_MS)] : [];
    let thread: Thread | undefined;
    const endThread = (): number => timers.push(setTimeout(() => thread?.stop(), GRACE_MS));
    try {
      signal.throwIfAborted();
      thread = this.#take();
      if (dispatch.isJob) signal.addEventListener('abort', endThread);
      dispatch.onStart?.();
      const reply = await thread.run(request, dispatch.transfer ?? []);
      if ('thrown' in reply)
        throw (
          unpackThrown(reply.thrown) ??
          new SpillwayError('SPILLWAY_WORKER', 'It threw null or undefined. Throw an Error instead.')
        );
      return reply.output;
    } finally {
      signal.removeEventListener('abort', endThread);
      for (const timer of timers) clearTimeout(timer);
      if (thread) this.#rest(thread);
      leave();
    }
  }

  /** Waits for a place, and returns the function that gives it up. */
  async #admit(signal: AbortSignal, priority: number): Promise<() => void> {
    if (!this.#trade.hasQueue) return () => {};
    this.#queue ??= import('p-queue').then(({ default: Queue }) => new Queue({ concurrency: this.size }));
    const queue = await this.#queue;
    return new Promise((admit, refuse) => {
      queue.add(() => new Promise<void>((leave) => admit(leave)), { signal, priority }).catch(refuse);
    });
  }

  #hire(): Thread {
    const thread = new Thread(this.#trade.entry, this.#options);
    this.#threads.add(thread);
    return thread;
  }

  #take(): Thread {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      clearTimeout(idle.retirement);
      if (idle.thread.isAlive) return idle.thread;
      this.#dismiss(idle.thread);
    }
    return this.#hire();
  }

  /** A thread that has only run jobs stays, with its modules loaded, unless it is an extra one. */
  #rest(thread: Thread): void {
    if (!thread.isAlive) {
      this.#threads.delete(thread);
      return;
    }
    const retire = (): void => {
      if (!thread.hasSorted && this.#threads.size <= this.size) return;
      this.#idle.splice(this.#idle.indexOf(idle), 1);
      this.#dismiss(thread);
    };
    const mayRetire = thread.hasSorted || this.#threads.size > this.size;
    const idle = { thread, retirement: mayRetire ? setTimeout(retire, RETIRE_AFTER_MS).unref() : undefined };
    this.#idle.push(idle);
  }

  async #dismiss(thread: Thread): Promise<void> {
    this.#threads.delete(thread);
    await thread.stop();
  }
}
