import { setTimeout as sleep } from 'node:timers/promises';
import { SpillwayError } from '#core/base';
import type { Dispatch, Executor } from './executor.js';
import { type Release, Semaphore } from './semaphore.js';
import { SpareMemory } from './shared-memory.js';
import { perform, type StepCall } from './step.js';
import { Thread, type ThreadOptions } from './thread.js';
import { unpackThrown } from './thrown.js';

/** WebAssembly memory never shrinks, so a thread that has sorted gives it back by ending, after this long idle. */
const RETIRE_AFTER_MS = 1000;
/** How long a cancelled job may take to end by itself. */
const GRACE_MS = 500;
/** How long a step that may never end keeps other steps waiting, before they get an extra thread. */
const PLACE_HELD_MS = 100;
/** How long a thread that cannot be ended, since it is in a system call or in native code, keeps others waiting. */
const STUCK_MS = 5000;

/** What the threads of a pool load, and how steps reach them. */
export interface WorkerProfile {
  /** The bundle that each thread starts with. */
  readonly entry: string;
  /** Whether there may be more steps at once than threads. */
  readonly hasQueue: boolean;
}

/** The threads of a pool, and the queue in front of them. Threads start when there is work for them. */
export class ThreadPool implements Executor {
  readonly size: number;
  readonly spareMemory = new SpareMemory(() => this.#threads.size > 0);
  readonly #profile: WorkerProfile;
  readonly #options: ThreadOptions;
  readonly #threads = new Set<Thread>();
  /** The thread that worked last is taken first, since its caches are warm. */
  readonly #idle: { thread: Thread; retirement: NodeJS.Timeout | undefined }[] = [];
  readonly #steps = new Set<Promise<unknown>>();
  readonly #drain = new AbortController();
  readonly #permits: Semaphore;
  /** Threads that have been told to end, and have not yet. */
  readonly #exits = new Set<Promise<unknown>>();
  #isStopped = false;

  constructor(size: number, profile: WorkerProfile, options: ThreadOptions = {}) {
    this.size = size;
    this.#profile = profile;
    this.#options = options;
    this.#permits = new Semaphore(profile.hasQueue ? size : Infinity);
  }

  get draining(): AbortSignal {
    return this.#drain.signal;
  }

  drain(): void {
    this.#drain.abort();
  }

  /** Starts threads ahead of their work, since each takes about 50 ms to start. */
  warm(count: number): void {
    while (!this.#isStopped && this.#threads.size < Math.min(count, this.size)) this.#release(this.#spawn());
  }

  run(call: StepCall, signal: AbortSignal, dispatch: Dispatch): Promise<unknown> {
    // Sorted results can still be read when their pool has closed.
    if (dispatch.isInline || this.#isStopped) return perform(call, dispatch.onNotice);
    const step: Promise<unknown> = this.#permits
      .withPermit(dispatch.priority ?? 0, signal, (release) =>
        this.#runInThread(call, signal, dispatch, release),
      )
      .finally(() => this.#steps.delete(step));
    this.#steps.add(step);
    return step;
  }

  /** Lets the steps that have been given end, and then ends the threads. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.allSettled(this.#steps);
    for (const { retirement } of this.#idle.splice(0)) clearTimeout(retirement);
    for (const thread of this.#threads) this.#terminate(thread);
    await Promise.all(this.#exits);
  }

  async #runInThread(
    call: StepCall,
    signal: AbortSignal,
    dispatch: Dispatch,
    release: Release,
  ): Promise<unknown> {
    const { mayNeverEnd } = dispatch;
    const timers = mayNeverEnd ? [setInterval(() => mayNeverEnd() && release(), PLACE_HELD_MS)] : [];
    let thread: Thread | undefined;
    const endThread = (): number => timers.push(setTimeout(() => thread?.stop(), GRACE_MS));
    try {
      thread = this.#take();
      if (dispatch.isJob) signal.addEventListener('abort', endThread);
      dispatch.onStart?.();
      const reply = await thread.run(call, dispatch.onNotice);
      if ('thrown' in reply)
        throw (
          unpackThrown(reply.thrown) ??
          new SpillwayError('SPILLWAY_WORKER', 'It threw null or undefined. Throw an Error instead.')
        );
      return reply.output;
    } finally {
      signal.removeEventListener('abort', endThread);
      for (const timer of timers) clearTimeout(timer);
      if (thread) dispatch.onEnd?.();
      if (thread?.isAlive) this.#release(thread);
      // A thread that is being ended may still spin, so the next step waits until it is gone.
      if (thread && !thread.isAlive) this.#terminate(thread).then(release);
      else release();
    }
  }

  #spawn(): Thread {
    const thread = new Thread(this.#profile.entry, this.#options);
    this.#threads.add(thread);
    return thread;
  }

  #take(): Thread {
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      clearTimeout(idle.retirement);
      if (idle.thread.isAlive) return idle.thread;
      this.#terminate(idle.thread);
    }
    return this.#spawn();
  }

  /** Makes a thread idle. If it has only run jobs it stays, with its modules loaded, unless it is an extra one. */
  #release(thread: Thread): void {
    const retire = (): void => {
      if (!thread.hasKernel && this.#threads.size <= this.size) return;
      this.#idle.splice(this.#idle.indexOf(idle), 1);
      this.#terminate(thread);
    };
    const mayRetire = thread.hasKernel || this.#threads.size > this.size;
    const idle = { thread, retirement: mayRetire ? setTimeout(retire, RETIRE_AFTER_MS).unref() : undefined };
    this.#idle.push(idle);
  }

  #terminate(thread: Thread): Promise<unknown> {
    this.#threads.delete(thread);
    thread.stop();
    const gone = Promise.race([thread.exited, sleep(STUCK_MS, undefined, { ref: false })]);
    this.#exits.add(gone);
    return gone.then(() => this.#exits.delete(gone));
  }
}
