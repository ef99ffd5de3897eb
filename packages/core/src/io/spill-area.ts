import { MiB } from '../base/options.js';
import { readAt, tolerate, writeAt, writeAtAsync } from './file.js';
import { MOST_SLACK, PAGE_SIZE, type PagedFile, type SpillPage } from './paged-file.js';
import type { SharedFile } from './shared-file.js';
import { type FileSpan, readSpans, readSpansAsync } from './spans.js';
import { describeSpillFile } from './spill-file.js';
import { enterCommonFile, enterOwnFile } from './spill-folder.js';

/** From this size on, an area asks for a file of its own. */
const LARGE_AREA = 4 * MiB;

/** The part of a range that lies in one page. `done` is how much of the range comes before it. */
interface PageShare {
  readonly page: SpillPage;
  readonly number: number;
  readonly offset: number;
  readonly size: number;
  readonly done: number;
}

/** Garbage collection comes at any moment, so it moves pages only to win much disk. */
const dropped = new FinalizationRegistry<Map<number, SpillPage>>((pages) =>
  freePages(pages, [...pages.keys()], MOST_SLACK),
);

/**
 * Disk space that is used like a file of one's own, and lies in pages of shared spill files. It grows at its end, and
 * any range can be freed. If it is collected without being closed, its pages are freed.
 */
export class SpillArea {
  readonly name: string;
  /** Where the next range starts. */
  length = 0;
  /** What its pages hold, with the freed ranges of pages that are still in use. */
  diskBytes = 0;
  readonly #tmpDir: string;
  /** By their number within the area. */
  readonly #pages = new Map<number, SpillPage>();
  #ownFile: PagedFile | undefined;
  #isWatched = false;

  constructor(tmpDir: string) {
    this.name = describeSpillFile(tmpDir).name;
    this.#tmpDir = tmpDir;
  }

  /** Makes sure that it has a spill file. */
  open(): void {
    if (this.#pages.size === 0) this.#endPage();
  }

  /** Adds a range that is yet to be written, and returns its position. */
  reserve(size: number): number {
    const start = this.length;
    try {
      while (this.length < start + size) {
        const page = this.#endPage();
        const count = Math.min(PAGE_SIZE - page.length, start + size - this.length);
        page.length += count;
        page.liveBytes += count;
        this.length += count;
        this.diskBytes += count;
      }
    } catch (error) {
      this.truncate(start);
      throw error;
    }
    return start;
  }

  /** Returns the position. If it fails, the area is as it was. */
  append(bytes: Uint8Array): number {
    const position = this.reserve(bytes.length);
    try {
      this.write(bytes, position);
    } catch (error) {
      this.truncate(position);
      throw error;
    }
    return position;
  }

  write(bytes: Uint8Array, position: number): void {
    for (const span of this.#spans(position, bytes.length))
      writeAt(span.file, bytes.subarray(span.done, span.done + span.size), span.position);
  }

  /** Fills `target`, unless the area ends first. Returns the number of bytes read. */
  read(target: Uint8Array, position: number): number {
    const size = Math.min(target.length, this.length - position);
    if (size <= 0) return 0;
    const number = Math.floor(position / PAGE_SIZE);
    const offset = position - number * PAGE_SIZE;
    if (size < target.length || offset + size > PAGE_SIZE)
      return readSpans(this.#spans(position, size), target);
    const { owner, index } = this.#pages.get(number) as SpillPage;
    return readAt(owner.file, target, index * PAGE_SIZE + offset);
  }

  writeAsync(bytes: Uint8Array, position: number): Promise<void> {
    return this.#pinned(position, bytes.length, async () => {
      for (const span of this.#spans(position, bytes.length))
        await writeAtAsync(span.file, bytes.subarray(span.done, span.done + span.size), span.position);
    });
  }

  readAsync(target: Uint8Array, position: number): Promise<number> {
    return this.#pinned(position, target.length, () =>
      readSpansAsync(this.#spans(position, target.length), target),
    );
  }

  /** Gives up a range. A page is freed with the last of its bytes. */
  free(position: number, size: number): void {
    const emptied: number[] = [];
    for (const { page, number, size: count } of this.#pieces(position, size)) {
      page.liveBytes -= count;
      if (page.liveBytes > 0) continue;
      emptied.push(number);
      this.diskBytes -= page.length;
      this.length = Math.max(this.length, (number + 1) * PAGE_SIZE);
    }
    freePages(this.#pages, emptied);
  }

  /** Gives up all from `length` on. None of that may have been freed. */
  truncate(length: number): void {
    const pieces = this.#pieces(length, this.length - length);
    for (const { page, size } of pieces) {
      page.length -= size;
      page.liveBytes -= size;
      this.diskBytes -= size;
    }
    this.length = length;
    freePages(
      this.#pages,
      pieces.filter(({ page }) => page.length === 0).map(({ number }) => number),
    );
    pieces[0]?.page.owner.shrink();
  }

  /** Tells where ranges lie, for any thread to read. Each file in the result has to be released once. */
  lend(ranges: readonly { position: number; size: number }[]): FileSpan[][] {
    const pieces = ranges.map(({ position, size }) => this.#pieces(position, size));
    const pages = [...new Set(pieces.flat().map(({ page }) => page))];
    const leases = new Map<PagedFile, SharedFile>();
    for (const owner of new Set(pages.map((page) => page.owner)))
      leases.set(owner, owner.lease(pages.filter((page) => page.owner === owner)));
    return pieces.map((each) => spansOf(each, (owner) => leases.get(owner) as SharedFile));
  }

  close(): void {
    freePages(this.#pages, [...this.#pages.keys()]);
    this.length = this.diskBytes = 0;
  }

  #endPage(): SpillPage {
    const number = Math.floor(this.length / PAGE_SIZE);
    const known = this.#pages.get(number);
    if (known) return known;
    if (!this.#isWatched) dropped.register(this, this.#pages);
    this.#isWatched = true;
    if (!this.#ownFile?.enter())
      this.#ownFile = this.diskBytes >= LARGE_AREA ? tolerate(() => enterOwnFile(this.#tmpDir)) : undefined;
    const file = this.#ownFile ?? enterCommonFile(this.#tmpDir);
    const page = file.allocate();
    file.leave();
    this.#pages.set(number, page);
    return page;
  }

  #pieces(position: number, size: number): PageShare[] {
    const pieces: PageShare[] = [];
    for (let done = 0; done < size; ) {
      const number = Math.floor((position + done) / PAGE_SIZE);
      const offset = position + done - number * PAGE_SIZE;
      const count = Math.min(PAGE_SIZE - offset, size - done);
      pieces.push({ page: this.#pages.get(number) as SpillPage, number, offset, size: count, done });
      done += count;
    }
    return pieces;
  }

  #spans(position: number, size: number): (FileSpan & { done: number })[] {
    return spansOf(this.#pieces(position, size), fileOf);
  }

  async #pinned<T>(position: number, size: number, operation: () => Promise<T>): Promise<T> {
    const pages = this.#pieces(position, size).map(({ page }) => page);
    for (const page of pages) page.owner.pin(page);
    try {
      return await operation();
    } finally {
      for (const page of pages) page.owner.unpin(page);
      shrinkFilesOf(pages.filter((page) => page.isFreed));
    }
  }
}

const fileOf = ({ file }: PagedFile): SharedFile => file;

/** Pieces that touch in their file are joined, so that they take one system call. */
function spansOf(pieces: readonly PageShare[], fileFor: typeof fileOf): (FileSpan & { done: number })[] {
  const spans: { file: SharedFile; position: number; size: number; done: number }[] = [];
  for (const { page, offset, size, done } of pieces) {
    const file = fileFor(page.owner);
    const position = page.index * PAGE_SIZE + offset;
    const last = spans.at(-1);
    if (last?.file === file && last.position + last.size === position) last.size += size;
    else spans.push({ file, position, size, done });
  }
  return spans;
}

function freePages(pages: Map<number, SpillPage>, numbers: readonly number[], leastSlack?: number): void {
  const freed = numbers.map((number) => pages.get(number) as SpillPage);
  for (const number of numbers) pages.delete(number);
  for (const page of freed) page.owner.free(page);
  shrinkFilesOf(freed, leastSlack);
}

function shrinkFilesOf(pages: readonly SpillPage[], leastSlack?: number): void {
  for (const owner of new Set(pages.map((page) => page.owner))) owner.shrink(leastSlack);
}
