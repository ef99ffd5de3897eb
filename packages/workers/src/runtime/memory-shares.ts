// Shares out one budget among the calls of a pool. No call ever waits for memory, since the calls that hold it may be
// waiting for this one: for its rows, or for its caller to read their results. A late call takes a smaller share instead.

import { KiB } from '#core/base';

/** Below this a call would crawl, so a budget that is used up is exceeded by so much for each call. */
const LEAST_SHARE = 64 * KiB;

export interface MemoryShare {
  /** The most that the call may use, once that has been decided. */
  limit?: number;
  hasAsked?: boolean;
}

export class MemoryShares {
  readonly #total: number;
  readonly #open = new Set<MemoryShare>();

  constructor(total: number) {
    this.#total = total;
  }

  get isLimited(): boolean {
    return this.#total < Infinity;
  }

  /** For a call that begins. */
  open(): MemoryShare {
    const share = {};
    if (this.isLimited) this.#open.add(share);
    return share;
  }

  close(share: MemoryShare): void {
    this.#open.delete(share);
  }

  /** How much the call gets of what it wants. It may ask again, for a part of the same memory. */
  take(share: MemoryShare, wanted: number): number {
    if (!this.#open.has(share)) return Math.min(wanted, share.limit ?? Infinity);
    if (share.limit === undefined) this.#setLimits();
    const given = Math.min(wanted, share.limit as number);
    // What it leaves at first goes to other calls.
    if (!share.hasAsked) share.limit = given;
    share.hasAsked = true;
    return given;
  }

  /**
   * Calls that began together get equal parts of what is free, and one part is left for those to come. Calls that come one
   * by one so get 1/2, 1/6, 1/12… of the budget, which shrinks far more slowly than halving would.
   */
  #setLimits(): void {
    let free = this.#total;
    for (const { limit = 0 } of this.#open) free -= limit;
    const part = Math.max(LEAST_SHARE, Math.floor(free / (this.#open.size + 1)));
    for (const share of this.#open) share.limit ??= part;
  }
}
