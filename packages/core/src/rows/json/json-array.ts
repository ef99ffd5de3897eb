// Reads one large JSON array in pieces. Only its brackets and strings are looked at here: the rest is checked later.
// With `hasNoCommas`, the elements lie in no array, and merely follow each other.

import { KiB } from '../../base/options.js';
import { inputOf, type ScanInput } from '../../formats/scanner.js';
import type { Address } from '../../kernel/exports.js';
import { Kernel, Region } from '../../kernel/kernel.js';

const WINDOW = 256 * KiB;
/** The kernel's state of a search is so many i32, of which these are read here. */
const SEARCH_SIZE = 8 * 4;
const [DEPTH, IS_IN_STRING, COUNT, LINE_ENDS, END, COPY_END, HAS_NO_COMMAS] = [0, 1, 3, 4, 5, 6, 7];
const SPACE = 0x20;

function newSearch(hasNoCommas: boolean): Buffer {
  const search = Buffer.alloc(SEARCH_SIZE);
  search.writeInt32LE(Number(hasNoCommas), HAS_NO_COMMAS * 4);
  return search;
}

function wordAt(kernel: Kernel, start: Address, word: number): number {
  return kernel.bytes.readInt32LE(start + word * 4);
}

/** Finds the ends of elements, in bytes that start inside the array and before an element. */
export class ElementScanner {
  /** Whether the array's closing bracket has been found. */
  isClosed = false;
  readonly #search: Buffer;

  constructor(hasNoCommas: boolean) {
    this.#search = newSearch(hasNoCommas);
  }

  /** Whether the bytes so far have ended within brackets or quotes. */
  get isWithinElement(): boolean {
    return [DEPTH, IS_IN_STRING].some((word) => this.#search.readInt32LE(word * 4) > 0);
  }

  /** Goes on with `length` more bytes. Returns the index of the last that ends an element, or -1. */
  findLastEnd(length: number, read: (target: Uint8Array) => void): number {
    using kernel = Kernel.borrow('rows');
    const search = kernel.place(this.#search);
    const start = kernel.allocate(length);
    read(kernel.view(start, length));
    const last = kernel.call.findLastElementEnd(search, start, start + length);
    this.isClosed = wordAt(kernel, search, DEPTH) < 0;
    this.#search.set(kernel.view(search, SEARCH_SIZE));
    return last === 0 ? -1 : last - start;
  }
}

/** Puts each element on a line of its own. In an array, a comma or the closing bracket follows each. */
export class ElementLines {
  /** The lines of the input that the pieces so far have covered. */
  lineCount = 0;
  readonly #kernel: Kernel;
  readonly #input: ScanInput;
  readonly #hasNoCommas: boolean;
  #places: Address = 0;
  /** The elements and the input's lines before the current piece. */
  #elementsBefore = 0;
  #linesBefore = 0;

  constructor(kernel: Kernel, input: ScanInput, hasNoCommas: boolean) {
    this.#kernel = kernel;
    this.#hasNoCommas = hasNoCommas;
    this.#input = input;
  }

  /** How many lines of the input come before an element of the current piece, given the number of elements before it. */
  lineOf(element: number): number {
    return this.#linesBefore + wordAt(this.#kernel, this.#places, element - this.#elementsBefore);
  }

  /** Yields JSON Lines. Each piece is valid until the next is asked for. */
  *pieces(): Generator<ScanInput> {
    const [kernel, input] = [this.#kernel, this.#input];
    const search = kernel.allocate(SEARCH_SIZE);
    const [window, copies, places] = [new Region(kernel), new Region(kernel), new Region(kernel)];
    // Each window starts with the element that the last one did not hold whole.
    for (let done = 0, size = WINDOW, isLast = false; !isLast; ) {
      const length = Math.min(size, input.length - done);
      const [start, first] = [window.ensure(length + 1), copies.ensure(2 * length + 1)];
      this.#places = places.ensure(4 * length);
      input.read(kernel.view(start, length), done);
      isLast = done + length === input.length;
      // A number at the very end has nothing after it that would end it.
      kernel.bytes[start + length] = SPACE;
      kernel.bytes.set(newSearch(this.#hasNoCommas), search);
      kernel.call.copyElements(search, start, start + length + Number(isLast), first, this.#places);
      const count = wordAt(kernel, search, COUNT);
      isLast ||= wordAt(kernel, search, DEPTH) < 0;
      this.#linesBefore = this.lineCount;
      this.lineCount += wordAt(kernel, search, LINE_ENDS);
      if (count > 0) yield inputOf(kernel.bytes.subarray(first, wordAt(kernel, search, COPY_END)));
      this.#elementsBefore += count;
      const taken = wordAt(kernel, search, END) - start;
      done += taken;
      size = taken === 0 ? size * 2 : WINDOW;
    }
  }
}
