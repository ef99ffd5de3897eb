// A spill file that is handed out in pages, so that many users need one descriptor. Node cannot punch a hole in a file,
// so disk is given back by moving the last pages into the free ones and cutting the file short.

import { KiB } from '../base/options.js';
import { readAt, tolerate, truncateFile, writeAt } from './file.js';
import { isHeld, release, retain, retainIfHeld, type SharedFile, sharedFile } from './shared-file.js';
import { createSpillFile } from './spill-file.js';

export const PAGE_SIZE = 64 * KiB;
/** Free pages are left for new data while they are at most an eighth of the used ones, within these bounds. */
const LEAST_SLACK = 2;
export const MOST_SLACK = 256;

export interface SpillPage {
  readonly owner: PagedFile;
  /** Where it is in the file. It changes when the page is moved. */
  index: number;
  /** How many of its first bytes have been given out, and how many of those are still wanted. */
  length: number;
  liveBytes: number;
  /** How many asynchronous calls and leases rely on its place. Such a page is neither moved nor used again. */
  pins: number;
  isFreed: boolean;
}

let scratch: Buffer | undefined;

/** It belongs to one thread. That thread holds the file while it has a page in it, and so does each lease. */
export class PagedFile {
  readonly file: SharedFile;
  readonly #pages: (SpillPage | undefined)[] = [];
  readonly #free = new Set<number>();
  readonly #leases = new Map<SharedFile, readonly SpillPage[]>();
  /** The pages that have not been freed, and the pins of this thread. */
  #users = 1;

  /** The caller is its first user. */
  constructor(tmpDir: string) {
    this.file = sharedFile(createSpillFile(tmpDir));
  }

  get hasLeases(): boolean {
    return this.#leases.size > 0;
  }

  /** Keeps the file open until `leave`. Returns false if it has been closed. */
  enter(): boolean {
    if (this.#users === 0 && !retainIfHeld(this.file)) return false;
    this.#users++;
    return true;
  }

  leave(): void {
    if (--this.#users === 0) release(this.file);
  }

  /** For a user of the file. */
  allocate(): SpillPage {
    if (this.#free.size === 0) this.#endLeases();
    const [index = this.#pages.length] = this.#free;
    const page = { owner: this, index, length: 0, liveBytes: 0, pins: 0, isFreed: false };
    this.#free.delete(index);
    this.#pages[index] = page;
    this.#users++;
    return page;
  }

  /** The disk comes back at the next `shrink`. */
  free(page: SpillPage): void {
    page.isFreed = true;
    this.#vacate(page);
    this.leave();
  }

  pin(page: SpillPage): void {
    page.pins++;
    this.#users++;
  }

  unpin(page: SpillPage): void {
    page.pins--;
    this.#vacate(page);
    this.leave();
  }

  /** Keeps the pages as they are, for any thread to read, until the result has been released. */
  lease(pages: readonly SpillPage[]): SharedFile {
    const lease = sharedFile({ ...this.file, whole: this.file });
    retain(this.file);
    for (const page of pages) page.pins++;
    this.#leases.set(lease, pages);
    return lease;
  }

  /** Gives disk back, if more than `leastSlack` pages are free by moving some. A failure loses nothing. */
  shrink(leastSlack = LEAST_SLACK): void {
    if (!this.enter()) return;
    this.#endLeases();
    const slack = Math.min(Math.max((this.#pages.length - this.#free.size) / 8, leastSlack), MOST_SLACK);
    this.#dropFreeEnd();
    if (this.#free.size > slack) tolerate(() => this.#compact());
    const last = this.#pages.at(-1);
    // A pinned page may be read beyond the length that it has now.
    const length = last ? last.index * PAGE_SIZE + (last.pins > 0 ? PAGE_SIZE : last.length) : 0;
    tolerate(() => truncateFile(this.file, length));
    this.leave();
  }

  #endLeases(): void {
    for (const [lease, pages] of this.#leases) {
      if (isHeld(lease)) continue;
      this.#leases.delete(lease);
      for (const page of pages) {
        page.pins--;
        this.#vacate(page);
      }
    }
  }

  #vacate(page: SpillPage): void {
    if (!page.isFreed || page.pins > 0) return;
    this.#pages[page.index] = undefined;
    this.#free.add(page.index);
  }

  #dropFreeEnd(): void {
    while (this.#free.delete(this.#pages.length - 1)) this.#pages.pop();
  }

  #compact(): void {
    if ((this.#pages.at(-1) as SpillPage).pins > 0) return;
    for (const index of Float64Array.from(this.#free).sort()) {
      const page = this.#pages.at(-1);
      if (!page || page.index < index || page.pins > 0 || !this.#copy(page, index)) return;
      this.#free.delete(index);
      this.#pages.pop();
      this.#pages[index] = page;
      page.index = index;
      this.#dropFreeEnd();
    }
  }

  /** The page is read twice, since the original goes and no checksum is at hand to tell a bad read. */
  #copy(page: SpillPage, index: number): boolean {
    scratch ??= Buffer.allocUnsafeSlow(2 * PAGE_SIZE);
    const read = (target: Buffer): Buffer =>
      target.subarray(0, readAt(this.file, target, page.index * PAGE_SIZE));
    const bytes = read(scratch.subarray(0, page.length));
    if (
      bytes.length < page.length ||
      !bytes.equals(read(scratch.subarray(PAGE_SIZE, PAGE_SIZE + page.length)))
    )
      return false;
    writeAt(this.file, bytes, index * PAGE_SIZE);
    return true;
  }
}
