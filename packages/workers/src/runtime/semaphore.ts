// Limits how many steps run at once. Those that have to wait start by priority, and then in the order they came.

import { onAbort } from './abort.js';
import { PriorityQueue } from './priority-queue.js';

/** Gives a permit back. Calls after the first do nothing. */
export type Release = () => void;

export class Semaphore {
  readonly #waiting = new PriorityQueue<() => void>();
  #free: number;
  #isGranting = false;

  constructor(permits: number) {
    this.#free = permits;
  }

  /**
   * Calls `work` with a permit: before returning, if one is free. An abort takes a waiting call out of the queue,
   * but a call that has started keeps its permit until it releases it.
   */
  withPermit<T>(priority: number, signal: AbortSignal, work: (release: Release) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const entry = this.#waiting.add(priority, () => {
        stopListening();
        resolve(work(this.#take()));
      });
      const stopListening = onAbort(signal, () => {
        this.#waiting.remove(entry);
        reject(signal.reason);
      });
      this.#grant();
    });
  }

  #take(): Release {
    let isHeld = true;
    this.#free--;
    return () => {
      if (isHeld) this.#free++;
      isHeld = false;
      this.#grant();
    };
  }

  /** Work that fails at once releases its permit from within this loop, which must not nest. */
  #grant(): void {
    if (this.#isGranting) return;
    this.#isGranting = true;
    while (this.#free > 0 && this.#waiting.size > 0) this.#waiting.shift()?.();
    this.#isGranting = false;
  }
}
