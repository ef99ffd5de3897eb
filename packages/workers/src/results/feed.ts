// Reads any kind of iterable that a caller may give.

import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Source } from '#core/base';
import type { Operation } from '../runtime/operation.js';
import { Pacer } from './pacer.js';

/** How many values pass between two looks at the clock, each of which costs a tenth of what a value does. */
const VALUES_PER_LOOK = 64;

/** The iterator of a source. It is told to stop if the operation ends first. */
export class Feed<T> {
  readonly iterator: Iterator<T> | AsyncIterator<T>;
  readonly isSync: boolean;
  /** How many values are left, if that is known. */
  left: number;
  readonly #operation: Operation;
  readonly #keep: (value: T) => T;
  readonly #ready: T[] = [];
  #isDone = false;
  #wanted = 0;
  #pump: Promise<void> | undefined;
  #onArrival: (() => void) | undefined;

  /** `keep` is applied to what `take` pulls from a source that might give one object again and again. */
  constructor(source: Source<T>, operation: Operation, keep?: (value: T) => T) {
    this.#operation = operation;
    this.#keep = keep && !Array.isArray(source) ? keep : (value) => value;
    this.isSync = Symbol.iterator in source;
    this.iterator = Symbol.iterator in source ? source[Symbol.iterator]() : source[Symbol.asyncIterator]();
    this.left = Array.isArray(source) ? source.length : Infinity;
    // An error waits in a stream until it is read, and must not be taken for an unhandled one meanwhile.
    if (source instanceof Readable) source.on('error', () => {});
    operation.defer(() => {
      if (this.#isDone) return;
      // An async generator that is waiting ends only when its wait does, so this is not awaited.
      (async () => this.iterator.return?.())().catch(() => {});
      if (source instanceof Readable) source.destroy();
    });
  }

  /** Returns up to `most` values, and none at the end. It waits for the first, but not long for the others. */
  async take(most: number): Promise<T[]> {
    this.#operation.signal.throwIfAborted();
    if (this.isSync) this.#pullSync(most);
    else await this.#pullAsync(most);
    const taken = this.#ready.splice(0, most);
    this.left -= taken.length;
    return taken;
  }

  /**
   * Hands each value on as it comes, before the source can change it, and lets the event loop turn now and then. `visit`
   * may return something to wait for.
   */
  async pour(visit: (value: T) => Promise<unknown> | undefined): Promise<void> {
    const { iterator, isSync } = this;
    const [operation, pacer] = [this.#operation, new Pacer()];
    for (let count = 1; ; count++) {
      const step = (isSync ? iterator.next() : await iterator.next()) as IteratorResult<T>;
      if (step.done) break;
      if (operation.hasEnded) operation.signal.throwIfAborted();
      const pause = visit(step.value) ?? (count % VALUES_PER_LOOK === 0 ? pacer.pause() : undefined);
      if (pause) await pause;
    }
    this.#isDone = true;
  }

  #accept(step: IteratorResult<T>): void {
    if (step.done) this.#isDone = true;
    else this.#ready.push(this.#keep(step.value));
  }

  #pullSync(most: number): void {
    while (!this.#isDone && this.#ready.length < most) this.#accept((this.iterator as Iterator<T>).next());
  }

  async #pullAsync(most: number): Promise<void> {
    this.#wanted = most;
    if (this.#isDone || this.#ready.length >= most) return;
    const arrival = new Promise<void>((resolve) => (this.#onArrival = resolve));
    if (this.#ready.length > 0) this.#onArrival?.();
    this.#pump ??= this.#fill();
    await this.#operation.until(
      Promise.race([this.#pump, arrival.then(() => (this.#pump && most > 1 ? nextTurn() : undefined))]),
    );
  }

  async #fill(): Promise<void> {
    try {
      while (!this.#isDone && this.#ready.length < this.#wanted && !this.#operation.signal.aborted) {
        this.#accept(await this.iterator.next());
        this.#onArrival?.();
        this.#onArrival = undefined;
      }
      this.#pump = undefined;
    } catch (error) {
      this.#operation.fail(error);
    }
  }
}
