// Reads one large JSON array in pieces. Only its brackets and strings are looked at here: JSON.parse checks the rest.

import { ByteWriter } from '../base/byte-writer.js';
import type { ScanInput } from '../formats/scanner.js';

const LF = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
/** 1 for a byte that opens an array or an object, and -1 for one that closes it. */
const NESTING = new Int8Array(256);
for (const bracket of '[]{}') NESTING[bracket.charCodeAt(0)] = '[{'.includes(bracket) ? 1 : -1;

/** Finds the ends of elements, in bytes that start inside the array and before an element. */
export class ElementScanner {
  /** Whether the array's closing bracket has been found. */
  isClosed = false;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;

  /** Goes on at `start`. Returns the index of the comma or the bracket that ends the element, or -1. */
  findEnd(bytes: Uint8Array, start: number): number {
    let at = start + Number(this.#isEscaped);
    let [depth, isInString] = [this.#depth, this.#isInString];
    for (; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (byte === QUOTE) isInString = !isInString;
      else if (isInString) at += Number(byte === BACKSLASH);
      else if (byte === COMMA && depth === 0) break;
      else depth += NESTING[byte] as number;
      if (depth < 0) break;
    }
    this.isClosed = depth < 0;
    [this.#depth, this.#isInString, this.#isEscaped] = [depth, isInString, at > bytes.length];
    return at < bytes.length ? at : -1;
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
  const bytes = Buffer.allocUnsafeSlow(input.length);
  input.read(bytes, 0);
  const scanner = new ElementScanner();
  const lines: number[] = [];
  const out = new ByteWriter(input.length + 1);
  let lineCount = 0;
  for (let at = 0, end = scanner.findEnd(bytes, 0); end >= 0; end = scanner.findEnd(bytes, at)) {
    for (; (bytes[at] as number) <= SPACE; at++) lineCount += Number(bytes[at] === LF);
    lines.push(lineCount);
    // A comma with no element before it stays, so that it is reported.
    lineCount += copyOnOneLine(bytes, at, at === end && !scanner.isClosed ? end + 1 : end, out);
    if (scanner.isClosed) break;
    at = end + 1;
  }
  return { text: out.content, lines, lineCount };
}

/** Drops the white space between tokens, and returns the number of line ends in it. Invalid JSON stays invalid. */
function copyOnOneLine(bytes: Buffer, start: number, end: number, out: ByteWriter): number {
  out.reserve(end - start + 1);
  const { bytes: target } = out;
  let [length, lineEnds, isInString] = [out.length, 0, false];
  for (let at = start; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte === QUOTE) isInString = !isInString;
    else if (byte === BACKSLASH && bytes[at + 1] !== LF) target[length++] = bytes[at++] as number;
    else if (byte <= SPACE) {
      lineEnds += Number(byte === LF);
      // A line end in a string is as invalid as a tab.
      if (isInString) target[length++] = byte === LF ? 0x09 : byte;
      else if (byte === 0 || (isWord(target[length - 1]) && isWord(bytes[at + 1])))
        target[length++] = byte && SPACE;
      continue;
    }
    target[length++] = bytes[at] as number;
  }
  target[length] = LF;
  out.length = length + 1;
  return lineEnds;
}

/** Whether a byte may be part of a number or of a word such as `true`. */
function isWord(byte = 0): boolean {
  return byte > SPACE && byte !== QUOTE && byte !== COMMA && byte !== 0x3a && NESTING[byte] === 0;
}
