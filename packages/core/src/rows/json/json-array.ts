// Reads one large JSON array in pieces. Only its brackets and strings are looked at here: the rest is checked later.

import { ByteWriter } from '../../base/byte-writer.js';
import { copyShared } from '../../base/bytes.js';
import { KiB } from '../../base/options.js';
import type { ScanInput } from '../../formats/scanner.js';
import type { Address } from '../../kernel/exports.js';
import { Kernel, Region } from '../../kernel/kernel.js';

const LF = 0x0a;
const SPACE = 0x20;
const WINDOW = 256 * KiB;
/** The kernel's state of a search: the depth as an i32, and two more. It is all zero before an element. */
const SEARCH_SIZE = 12;

function isClosed(kernel: Kernel, search: Address): boolean {
  return kernel.bytes.readInt32LE(search) < 0;
}

/** Finds the ends of elements, in bytes that start inside the array and before an element. */
export class ElementScanner {
  /** Whether the array's closing bracket has been found. */
  isClosed = false;
  readonly #search = Buffer.alloc(SEARCH_SIZE);

  /** Goes on with a few more bytes. Returns the index of the last comma or bracket that ends an element, or -1. */
  findLastEnd(bytes: Uint8Array): number {
    using kernel = Kernel.borrow('rows');
    const search = kernel.place(this.#search);
    const start = kernel.allocate(bytes.length);
    copyShared(bytes, kernel.view(start, bytes.length));
    const last = kernel.call.findLastElementEnd(search, start, start + bytes.length);
    this.isClosed = isClosed(kernel, search);
    this.#search.set(kernel.view(search, SEARCH_SIZE));
    return last === 0 ? -1 : last - start;
  }
}

export interface ElementLines {
  /** JSON Lines. */
  readonly text: Buffer;
  /** For each of those lines, how many lines of the input came before its element. */
  readonly lines: number[];
  readonly lineCount: number;
}

/** Puts each element on a line of its own. In the input, a comma or the closing bracket follows each. */
export function elementsAsLines(input: ScanInput): ElementLines {
  using kernel = Kernel.borrow('rows');
  const { call } = kernel;
  const search = kernel.allocate(SEARCH_SIZE);
  const [window, copies] = [new Region(kernel), new Region(kernel)];
  const text = new ByteWriter(input.length + 1);
  const lines: number[] = [];
  let lineCount = 0;
  text.reserve(input.length + 1);
  // Each window starts with the element that the last one did not hold whole.
  for (let done = 0, size = WINDOW, isLast = false; !isLast; ) {
    const length = Math.min(size, input.length - done);
    const [start, first] = [window.ensure(length), copies.ensure(2 * length)];
    const { bytes } = kernel;
    input.read(kernel.view(start, length), done);
    bytes.fill(0, search, search + SEARCH_SIZE);
    isLast = done + length === input.length;
    let [at, out] = [start, first];
    for (let hasMore = true; hasMore; ) {
      const end = call.findElementEnd(search, at, start + length);
      if (end === 0) break;
      hasMore = !isClosed(kernel, search);
      isLast ||= !hasMore;
      for (; (bytes[at] as number) <= SPACE; at++) lineCount += Number(bytes[at] === LF);
      lines.push(lineCount);
      // A comma with no element before it stays, so that it is reported.
      out = call.copyOnOneLine(at, at === end && hasMore ? end + 1 : end, out);
      lineCount += call.elementLineEnds();
      at = end + 1;
    }
    text.raw(bytes.subarray(first, out));
    done += at - start;
    size = at === start ? size * 2 : WINDOW;
  }
  return { text: text.content, lines, lineCount };
}
