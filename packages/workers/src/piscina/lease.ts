// A thread that is borrowed from a Piscina. To piscina a lease is one task, which waits in its queue like any other. That
// task serves requests as Spillway's own threads do, until the lease is given back.
//
//   calling thread ── run({ port }) ──▶ piscina's queue ──▶ thread
//                  ◀─ its threadId ──
//                  ── the grant ─────▶ serves requests
//                  ── closes the port ▶ the task returns
//
// The task has a signal, for two reasons: piscina then runs nothing beside it, and an abort ends the thread.

import { EventEmitter } from 'node:events';
import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads';
import { messageOf } from '#core/base';
import { now } from '../runtime/clock.js';
import type { Handshake } from '../threads/messages.js';
import { type ThreadHandle, workerFile } from '../threads/start-worker.js';
import { type KeeperLine, keepDescriptors } from './keeper.js';
import type { LeaseTask, PiscinaPool } from './lender.js';

const ENTRY = 'piscina-worker.js';
/** How long a lease is kept although other tasks wait, or although it is idle. A new one costs about a millisecond. */
const TURN_MS = 50;
/** An idle lease keeps the process alive, so even one that will be needed again is given back after this long. */
const LONGEST_REST_MS = 1000;
/** How often a Piscina whose queue is full is asked again. */
const RETRY_MS = 5;
/** How long a Piscina may finish no task while work waits for it, before that work is taken to be deadlocked. */
const STANDSTILL_MS = 1000;
/** Piscina's errors have no codes. */
const QUEUE_IS_FULL = /^(Task queue is at limit|No task queue available)/;

export interface Grant {
  readonly handshake: Handshake;
  readonly keeper: KeeperLine;
}

/** How many threads of each Piscina are leased now, by any pool. */
const leased = new WeakMap<PiscinaPool, number>();

export class Lease extends EventEmitter implements ThreadHandle {
  readonly #piscina: PiscinaPool;
  readonly #startOwn: () => Worker;
  readonly #filename = workerFile(ENTRY);
  readonly #abort = new AbortController();
  #handshake: Handshake | undefined;
  #port: MessagePort | undefined;
  /** The thread, once the Piscina has lent one or the lease has started its own. */
  #worker: Worker | undefined;
  #isOwn: boolean;
  #grantedAt = Infinity;
  #isOver = false;
  #standstill: NodeJS.Timeout | undefined;
  /** Lets go of the thread, and tells that the lease has ended. */
  #finish: ((code: number) => void) | undefined;

  /** With `isOwn` it starts a thread outside the Piscina, which ends as a lease does. */
  constructor(piscina: PiscinaPool, startOwn: () => Worker, isOwn: boolean) {
    super();
    this.#piscina = piscina;
    this.#startOwn = startOwn;
    this.#isOwn = isOwn;
  }

  get isBorrowed(): boolean {
    return !this.#isOwn;
  }

  get isWanted(): boolean {
    return !this.#isOwn && this.#piscina.queueSize > 0 && now() - this.#grantedAt > TURN_MS;
  }

  mayRest(idleMs: number, isNeeded: boolean): boolean {
    const limit = isNeeded || this.#isOwn ? LONGEST_REST_MS : TURN_MS;
    return !this.isWanted && Math.min(idleMs, now() - this.#grantedAt) < limit;
  }

  postMessage(handshake: Handshake): void {
    this.#handshake = handshake;
    if (this.#isOwn) this.#useOwnThread();
    else this.#ask();
  }

  /** The thread has work. All leased threads may be waiting for just that work, as a producer waits for its consumer. */
  ref(): void {
    this.#worker?.ref();
    if (this.#worker || this.#isOver) return;
    let { completed } = this.#piscina;
    this.#standstill ??= setInterval(() => {
      // `queueSize` leaves out the tasks that a thread is being started for.
      const isStill = this.#piscina.queueSize > 0 && this.#piscina.completed === completed;
      if (isStill && leased.get(this.#piscina)) this.#useOwnThread();
      completed = this.#piscina.completed;
    }, STANDSTILL_MS);
  }

  unref(): void {
    this.#worker?.unref();
    this.#stopWatching();
  }

  release(): void {
    if (this.#isOwn || !this.#worker) return;
    this.#isOver = true;
    this.#port?.close();
  }

  terminate(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#stopWatching();
    if (this.#isOwn && this.#worker) this.#worker.terminate();
    else if (this.#worker) this.#abort.abort();
    else {
      // The task will find its port closed. An abort could end a thread that has only just taken it.
      this.#port?.close();
      queueMicrotask(() => this.emit('exit', 0));
    }
  }

  #ask(): void {
    if (this.#isOver || this.#worker) return;
    const { port1, port2: port } = new MessageChannel();
    this.#port = port1;
    port1.once('message', (threadId: number) => this.#grant(threadId));
    const options = { filename: this.#filename, name: 'default', transferList: [port] };
    this.#piscina.run({ port } satisfies LeaseTask, { ...options, signal: this.#abort.signal }).then(
      () => this.#isOwn || this.#finish?.(0),
      (error) => {
        port1.close();
        // A thread that was lent is heard of through its own events, since it outlives this rejection.
        if (this.#worker || this.#isOver) return;
        if (QUEUE_IS_FULL.test(messageOf(error))) setTimeout(() => this.#ask(), RETRY_MS);
        else this.emit('error', error);
      },
    );
  }

  #grant(threadId: number): void {
    const piscina = this.#piscina;
    const worker = piscina.threads.find((thread) => thread.threadId === threadId);
    if (!worker || this.#isOver || this.#worker) return;
    const keeper = keepDescriptors();
    const handshake = this.#handshake as Handshake;
    leased.set(piscina, (leased.get(piscina) ?? 0) + 1);
    this.#adopt(worker, () => {
      leased.set(piscina, (leased.get(piscina) as number) - 1);
      keeper.end();
      if (worker.threadId < 0) this.#revive();
      else worker.unref();
    });
    this.#port?.postMessage({ handshake, keeper: keeper.line } satisfies Grant, [
      handshake.port,
      keeper.line.port,
    ]);
  }

  #useOwnThread(): void {
    const handshake = this.#handshake as Handshake;
    try {
      const worker = this.#startOwn();
      this.#isOwn = true;
      this.#adopt(worker, () => {});
      this.#port?.close();
      this.#abort.abort();
      worker.postMessage(handshake, [handshake.port]);
    } catch (error) {
      this.emit('error', error);
    }
  }

  #adopt(worker: Worker, onEnd: () => void): void {
    const onError = (error: unknown): void => void this.emit('error', error);
    const finish = (code: number): void => {
      worker.off('error', onError).off('exit', finish);
      this.#finish = undefined;
      this.#isOver = true;
      onEnd();
      this.emit('exit', code);
    };
    this.#worker = worker.on('error', onError).on('exit', finish);
    this.#finish = finish;
    this.#grantedAt = now();
    this.#stopWatching();
  }

  /** A Piscina that has lost a thread above its `minThreads` starts no other for the tasks that wait, until a new one comes. */
  #revive(): void {
    if (this.#piscina.queueSize > 0)
      this.#piscina.run(undefined, { filename: this.#filename, name: 'default' }).catch(() => {});
  }

  #stopWatching(): void {
    clearInterval(this.#standstill);
    this.#standstill = undefined;
  }
}
