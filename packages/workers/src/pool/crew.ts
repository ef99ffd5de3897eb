import type PQueue from 'p-queue';
import type { Request, ThreadData } from './messages.js';
import { Thread } from './thread.js';
import { unpackThrown } from './thrown.js';

/** WebAssembly memory never shrinks, so a thread that has sorted gives it back by ending, after this long idle. */
const RETIRE_AFTER_MS = 1000;

/** The threads of a pool, and the queue in front of them. Threads start when there is work for them. */
export class Crew {
  readonly size: number;
  readonly #data: ThreadData;
  readonly #threads = new Set<Thread>();
  /** The thread that worked last is taken first, since its caches are warm. */
  readonly #idle: { thread: Thread; retirement: NodeJS.Timeout }[] = [];
  #queue: Promise<PQueue> | undefined;

  constructor(size: number, data: ThreadData = { preload: undefined }) {
    this.size = size;
    this.#data = data;
  }

  /** Starts threads ahead of their work, which takes each about 50 ms. */
  warm(count: number): void {
    while (this.#threads.size < Math.min(count, this.size)) this.#rest(this.#hire());
  }

  /** An abort takes a waiting request out of the queue. One that has started is left to see its flag. */
  async run(request: Request, signal: AbortSignal): Promise<unknown> {
    const leave = await this.#admit(signal);
    let thread: Thread | undefined;
    try {
      thread = this.#take();
      const reply = await thread.run(request);
      if ('thrown' in reply) throw unpackThrown(reply.thrown);
      return reply.output;
    } finally {
      if (thread) this.#rest(thread);
      leave();
    }
  }

  async stop(): Promise<void> {
    for (const { retirement } of this.#idle.splice(0)) clearTimeout(retirement);
    await Promise.all([...this.#threads].map((thread) => this.#dismiss(thread)));
  }

  /** Waits for a place, and returns the function that gives it up. */
  async #admit(signal: AbortSignal): Promise<() => void> {
    this.#queue ??= import('p-queue').then(({ default: Queue }) => new Queue({ concurrency: this.size }));
    const queue = await this.#queue;
    return new Promise((admit, refuse) => {
      queue.add(() => new Promise<void>((leave) => admit(leave)), { signal }).catch(refuse);
    });
  }

  #hire(): Thread {
    const thread = new Thread(this.#data);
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

  #rest(thread: Thread): void {
    const retire = (): void => {
      this.#idle.splice(this.#idle.indexOf(idle), 1);
      this.#dismiss(thread);
    };
    const idle = { thread, retirement: setTimeout(retire, RETIRE_AFTER_MS).unref() };
    this.#idle.push(idle);
  }

  async #dismiss(thread: Thread): Promise<void> {
    this.#threads.delete(thread);
    await thread.stop();
  }
}
