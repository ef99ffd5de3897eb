import { closedError } from '../base/errors.js';
import { KiB } from '../base/options.js';
import { type FileHandle, readExactly, truncateFile, writeAt } from '../io/file.js';
import type { HeldFiles } from '../io/shared-file.js';
import { bytesOf, type Elements, type ElementType } from './element-type.js';

export interface ElementPage {
  /** The index of its first element. */
  first: number;
  readonly elements: Elements;
  isDirty: boolean;
}

const PAGE_SIZE = 16 * KiB;

/** Caches with changes that are not in their files. They are not collected, and are flushed when the thread exits. */
const unflushed = new Set<PageCache>();
function flushAll(): void {
  for (const cache of unflushed) cache.flush();
}

/** A file of numbers, seen through the pages that were used last. The pages are in this machine's byte order. */
export class PageCache {
  readonly file: FileHandle;
  readonly type: ElementType;
  readonly pageLength: number;
  /** How many elements there are. The file may be behind. */
  length: number;
  /** The page that was used last. It starts at infinity if there is none. */
  current: ElementPage;
  readonly #noPage: ElementPage;
  readonly #held: HeldFiles;
  readonly #mostPages: number;
  /** By their first index, the least recently used first. */
  readonly #pages = new Map<number, ElementPage>();
  #fileLength: number;
  #isOpen = true;

  /** `held` owns the file, and closes it even if the cache is collected without being closed. */
  constructor(file: FileHandle, held: HeldFiles, type: ElementType, length: number, memory: number) {
    const pageSize = Math.min(PAGE_SIZE, memory);
    this.file = file;
    this.#held = held;
    this.type = type;
    this.length = this.#fileLength = length;
    this.pageLength = Math.max(1, Math.floor(pageSize / type.size));
    this.#mostPages = Math.max(1, Math.floor(memory / PAGE_SIZE));
    this.current = this.#noPage = { first: Infinity, elements: type.allocate(0), isDirty: false };
  }

  checkOpen(): this {
    if (!this.#isOpen) throw closedError('FileArray');
    return this;
  }

  pageOf(index: number): ElementPage {
    const offset = index - this.current.first;
    return offset >= 0 && offset < this.pageLength
      ? this.current
      : this.#turnTo(index - (index % this.pageLength));
  }

  /** Like `pageOf`, for a page that is about to be changed. */
  dirtyPageOf(index: number): ElementPage {
    const page = this.pageOf(index);
    if (page.isDirty) return page;
    if (unflushed.size === 0) process.on('exit', flushAll);
    unflushed.add(this);
    page.isDirty = true;
    return page;
  }

  /** New elements are zero. */
  resize(length: number): void {
    this.flush();
    truncateFile(this.file, length * this.type.size);
    this.length = this.#fileLength = length;
    this.#pages.clear();
    this.current = this.#noPage;
  }

  flush(): void {
    this.checkOpen();
    if (!unflushed.has(this)) return;
    for (const page of this.#pages.values()) this.#store(page);
    if (this.#fileLength !== this.length) truncateFile(this.file, this.length * this.type.size);
    this.#fileLength = this.length;
    unflushed.delete(this);
    if (unflushed.size === 0) process.off('exit', flushAll);
  }

  /** If the changes cannot be written, it stays open, so that they are not lost. */
  close(): void {
    if (!this.#isOpen) return;
    this.flush();
    this.#isOpen = false;
    this.#pages.clear();
    this.current = this.#noPage;
    this.length = 0;
    this.#held.releaseAll();
  }

  #turnTo(first: number): ElementPage {
    this.checkOpen();
    const page = this.#pages.get(first) ?? this.#load(first);
    this.#pages.delete(first);
    this.#pages.set(first, page);
    this.current = page;
    return page;
  }

  #load(first: number): ElementPage {
    const { type } = this;
    const [oldest] = this.#pages.size < this.#mostPages ? [] : this.#pages.values();
    if (oldest) {
      this.#store(oldest);
      this.#pages.delete(oldest.first);
      this.current = this.#noPage;
    }
    const elements = oldest?.elements ?? type.allocate(this.pageLength);
    const bytes = bytesOf(elements.subarray(0, Math.max(0, this.#fileLength - first)));
    readExactly(this.file, bytes, first * type.size);
    type.reorder(bytes);
    return { first, elements, isDirty: false };
  }

  #store(page: ElementPage): void {
    if (!page.isDirty) return;
    const { type } = this;
    const elements = page.elements.subarray(0, Math.max(0, this.length - page.first));
    const bytes = bytesOf(elements);
    writeAt(
      this.file,
      type.swaps ? type.reorder(Buffer.copyBytesFrom(bytes)) : bytes,
      page.first * type.size,
    );
    if (elements.length > 0) this.#fileLength = Math.max(this.#fileLength, page.first + elements.length);
    page.isDirty = false;
  }
}
