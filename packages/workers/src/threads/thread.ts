// One worker thread, as the thread that started it sees it: the requests that it has been sent, and its end.

import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { codeOf, messageOf, SpillwayError } from '#core/base';
import { createPrivateFiles, discardPrivateFiles } from '#core/io';
import type { Span } from '../runtime/clock.js';
import { INDEX_LIMIT, JobState } from '../runtime/job-state.js';
import { type Thrown, unpackThrown } from '../runtime/thrown.js';
import { answerCalls, type MessageSink } from './caller-line.js';
import { ConsoleWriter } from './console.js';
import {
  type Handshake,
  HOLDS_STATE,
  IS_SPENT,
  type ReplyMessage,
  THREW,
  type WorkerMessage,
} from './messages.js';
import { Outbox } from './outbox.js';
import { type StartOptions, startWorker, type ThreadHandle } from './start-worker.js';
import type { Outcome, Work } from './work.js';

/** How many requests a thread may be sent beyond those that it works on. */
export const MOST_AHEAD = 256;

export interface ThreadListener {
  /** Some work has left the thread. */
  onEnd(thread: Thread, work: Work, outcome: Outcome, span?: Span): void;
  /** The thread is about to fail the work that it has. What has not begun can still be recalled. */
  onDeath(thread: Thread): void;
}

export class Thread {
  /** The work that it has been sent and has not answered, the oldest first. */
  readonly works = new Set<Work>();
  /** The last of that work, whose turn has not come. */
  readonly ahead: Work[] = [];
  /** Work that its jobs wait for, since a function that they called through `job.caller` has given it to the pool. */
  readonly awaited = new Set<Work>();
  /** How long `ahead` may get. */
  window = 0;
  lastAnswerAt = 0;
  /** How many jobs it has been given. */
  jobs = 0;
  /** Whether it holds a kernel's memory. */
  hasKernel = false;
  holdsState = false;
  /** Whether it should get no further work. */
  isSpent = false;
  isAlive = true;
  hasStarted = false;
  /** Settles when the thread has loaded its code, or else with the error that ended it. */
  readonly started: Promise<Error | undefined>;
  /** Settles when the thread is gone. */
  readonly exited: Promise<void>;
  readonly handle: ThreadHandle;
  readonly #listener: ThreadListener;
  readonly #port: MessagePort;
  readonly #console: ConsoleWriter;
  readonly #states: Int32Array;
  readonly #bySlot: (Work | undefined)[] = [];
  readonly #freeSlots: number[] = [];
  readonly #outbox: Outbox;
  readonly #privateFiles = createPrivateFiles();
  /** While replies are being taken in, the requests that follow them are collected into few messages. */
  #isReceiving = false;
  #serial = 0;
  #takeCall: MessageSink | undefined;
  #fatalError: unknown;
  /** Whether an uncaught error ended it before anything else did. */
  #hasCrashed = false;
  #onStarted: (error?: Error) => void = () => {};

  constructor(entry: string, options: StartOptions, concurrency: number, listener: ThreadListener) {
    const startOwn = (): ReturnType<typeof startWorker> => startWorker(entry, options);
    const worker: ThreadHandle = options.borrow?.(startOwn, options.needsOwn ?? false) ?? startOwn();
    const { port1, port2: port } = new MessageChannel();
    const states = new Int32Array(new SharedArrayBuffer(4 * (concurrency + MOST_AHEAD)));
    this.#console = new ConsoleWriter(options.logsToStderr ? 'stderr' : undefined);
    this.#listener = listener;
    this.handle = worker;
    this.#port = port1;
    this.#states = states;
    this.#outbox = new Outbox(port1, (work, error) => {
      if (this.#bySlot.includes(work)) this.#end(work, { error });
    });
    this.started = new Promise((resolve) => (this.#onStarted = resolve));
    this.exited = new Promise((resolve) => worker.once('exit', (code) => resolve(this.#onExit(code))));
    worker.on('error', (error) => {
      this.#hasCrashed ||= this.isAlive;
      this.#onFatal(error);
    });
    const handshake: Handshake = {
      port,
      unwritten: this.#console.unwritten,
      states,
      posted: this.#outbox.posted,
      concurrency,
      privateFiles: this.#privateFiles,
    };
    worker.postMessage(handshake, [port]);
    port1.on('messageerror', (error) => this.#onFatal(error));
    port1.on('message', (message) => {
      this.#isReceiving = this.ahead.length > 0;
      this.#receive(message);
      // Taking a message costs less than being called with it.
      if (this.#isReceiving) this.#drain(MOST_AHEAD);
      this.#isReceiving = false;
      this.#outbox.flush();
    });
    port1.unref();
    worker.unref();
  }

  /** The work ends only once its console output has been written, and the thread has stopped using its files. */
  send(work: Work): void {
    const state = new JobState(this.#states, this.#freeSlots.pop() ?? this.#bySlot.push(undefined) - 1);
    const { slot } = state;
    this.#serial = (this.#serial + 1) % INDEX_LIMIT;
    state.issue(this.#serial);
    try {
      this.#outbox.add(work, state, this.#isReceiving && work.canRecall);
    } catch (error) {
      this.#freeSlots.push(slot);
      throw error;
    }
    if (this.works.size === 0) this.handle.ref();
    this.works.add(work);
    this.#bySlot[slot] = work;
    this.hasKernel ||= work.kind.usesKernel;
    this.jobs += work.jobs;
    work.state = state;
  }

  /** Takes work back, unless the thread has begun it. */
  recall(work: Work): boolean {
    if (!work.state?.recall()) return false;
    this.jobs -= work.jobs;
    this.#forget(work);
    return true;
  }

  /** Keeps the process alive until the thread has started. */
  async waitForStart(): Promise<void> {
    this.#port.ref();
    const error = await this.started;
    this.#port.unref();
    if (error) throw error;
  }

  /** Ends the thread. A thread in a system call or in native code ends only when that returns. */
  stop(reason = 'it was stopped'): void {
    if (!this.isAlive) return;
    if (this.works.size === 0 && !this.isSpent) this.handle.release?.();
    this.#onFatal(reason);
    this.#failWorks((work) => !work.kind.usesFiles);
  }

  #receive(message: WorkerMessage): void {
    if (!('kind' in message)) this.#onReply(message);
    else if (message.kind === 'console') this.#console.write(message);
    else if (message.kind === 'notice') this.#bySlot[message.slot]?.onNotice(message.value);
    else if (message.kind === 'caller') this.#onCall(message.message);
    else {
      this.hasStarted = true;
      this.#onStarted();
    }
  }

  #onCall(message: unknown): void {
    try {
      this.#takeCall ??= answerCalls(this, (answer) => this.#outbox.answer(answer));
      this.#takeCall(message);
    } catch (error) {
      this.#onFatal(error);
    }
  }

  #onReply([slot, flags, value, startedAt, endedAt]: ReplyMessage): void {
    const work = this.#bySlot[slot];
    this.isSpent ||= (flags & IS_SPENT) !== 0;
    this.holdsState = (flags & HOLDS_STATE) !== 0;
    this.lastAnswerAt = endedAt;
    const outcome =
      flags & THREW ? { error: unpackThrown(value as Thrown) ?? nullError() } : { output: value };
    if (work) this.#end(work, outcome, { startedAt, endedAt });
  }

  #end(work: Work, outcome: Outcome, span?: Span): void {
    const end = (): void => {
      this.#forget(work);
      this.#listener.onEnd(this, work, outcome, span);
    };
    this.#bySlot[(work.state as JobState).slot] = undefined;
    if (this.#console.pending.size > 0) Promise.all(this.#console.pending).then(end);
    else end();
  }

  #forget(work: Work): void {
    const { slot } = work.state as JobState;
    this.#bySlot[slot] = undefined;
    this.#freeSlots.push(slot);
    this.works.delete(work);
    work.state = undefined;
    if (this.works.size === 0 && this.isAlive) this.handle.unref();
  }

  /** Takes in messages that are on their way. */
  #drain(most: number): void {
    for (let count = 0; count < most; count++) {
      const next = receiveMessageOnPort(this.#port);
      if (!next) return;
      this.#receive(next.message);
    }
  }

  #onFatal(error: unknown): void {
    this.#fatalError ??= error;
    this.isAlive = false;
    this.isSpent = true;
    this.handle.terminate();
  }

  #onExit(code: number): void {
    this.#onFatal(`it exited with code: ${code}`);
    discardPrivateFiles(this.#privateFiles);
    const hasFailedWork = this.#failWorks(() => true);
    if (this.#hasCrashed && this.hasStarted && !hasFailedWork) warnOfIdleCrash(this.#fatalError);
    this.#port.close();
    if (!this.hasStarted) this.#onStarted(this.#deathError());
  }

  /** Returns whether there was any to fail. */
  #failWorks(isOver: (work: Work) => boolean): boolean {
    this.#drain(Infinity);
    this.#listener.onDeath(this);
    const hasAny = this.#bySlot.some((work) => work && isOver(work));
    for (const work of this.#bySlot) if (work && isOver(work)) this.#end(work, { error: this.#deathError() });
    return hasAny;
  }

  #deathError(): SpillwayError {
    const cause = this.#fatalError;
    const reason =
      codeOf(cause) === 'ERR_WORKER_OUT_OF_MEMORY'
        ? "it ran out of heap memory. Hold less at once, or raise the pool's resourceLimits"
        : messageOf(cause);
    const when = this.hasStarted ? 'in the middle of its work' : 'as it started';
    return new SpillwayError('SPILLWAY_WORKER', `A thread ended ${when}: ${reason}`, { cause });
  }
}

/** No call is there to reject, and the thread's state is lost without its teardown. */
function warnOfIdleCrash(error: unknown): void {
  const message = `An idle thread ended on an error that a job or a setup left behind: ${messageOf(error)}`;
  process.emitWarning(message, { type: 'SpillwayWarning', detail: (error as Error | undefined)?.stack });
}

function nullError(): SpillwayError {
  return new SpillwayError('SPILLWAY_WORKER', 'It threw null or undefined. Throw an Error instead.');
}
