import { constants, isAscii, isUtf8 } from 'node:buffer';
import { checkBytes } from '../base/bytes.js';
import { SpillwayError } from '../base/errors.js';
import { badOption, checkChoice, formatSize, MiB } from '../base/options.js';
import type { Window } from './window.js';

/** What may end a line. */
export type LineEnd = '\n' | '\r' | '\r\n';

const LINE_ENDS: readonly LineEnd[] = ['\n', '\r', '\r\n'];
const [CR, LF] = [13, 10];
const BYTE_ORDER_MARK = 0xfeff;
/** Up to this size, a window is searched as a string, which spares two native calls for each line. */
const LARGEST_TEXT = MiB;
const UNDECIDED = -1;

export function checkLineTarget(target: Uint8Array): Uint8Array {
  if (checkBytes('The target', target).length === 0) throw badOption('The target', 'longer than 0', target);
  return target;
}

/** Finds the lines in a window. */
export class Lines {
  readonly #window: Window;
  readonly #encoding: 'utf8' | 'latin1';
  readonly #endsAtLf: boolean;
  readonly #endsAtCr: boolean;
  readonly #endsAtCrLf: boolean;
  #version = -1;
  /** The window decoded as Latin-1, one character for each byte. `#isDecoded` says whether that is its real text. */
  #text: string | undefined;
  #isDecoded = false;
  /** Where the last search started, and the first LF and CR from there on, or the window's end. */
  #searchedFrom = 0;
  #nextLf = -1;
  #nextCr = -1;
  /** The size of the line end that `search` found. */
  #endSize = 0;

  constructor(window: Window, lineEnds = LINE_ENDS, encoding: 'utf8' | 'latin1' = 'utf8') {
    if (
      !Array.isArray(lineEnds) ||
      lineEnds.length === 0 ||
      !lineEnds.every((end) => LINE_ENDS.includes(end))
    )
      throw badOption('lineEnds', String.raw`a list of '\n', '\r' and '\r\n'`, lineEnds);
    this.#window = window;
    this.#encoding = checkChoice('encoding', encoding, ['utf8', 'latin1']);
    this.#endsAtLf = lineEnds.includes('\n');
    this.#endsAtCr = lineEnds.includes('\r');
    this.#endsAtCrLf = lineEnds.includes('\r\n');
  }

  /** Whether the last `search` has reached the window's end without knowing where the line ends. */
  get needsMore(): boolean {
    return this.#endSize === UNDECIDED;
  }

  nextText(): string | undefined {
    return this.takeText(this.#find(constants.MAX_STRING_LENGTH));
  }

  nextBytes(target: Uint8Array): number | undefined {
    return this.takeBytes(this.#find(checkLineTarget(target).length), target);
  }

  /**
   * Returns the length of the next line, or `most` for a line that is not shorter. The first `from` bytes are known to
   * hold no line end. `isOpen` tells whether more bytes may follow those in the window.
   */
  search(from: number, most: number, isOpen: boolean): number {
    const window = this.#window;
    for (let length = from; ; length++) {
      const at = this.#nextCandidate(window.at + length);
      length = at - window.at;
      this.#endSize = 0;
      if (length >= most) return most;
      // A CR at the edge may be half of a CRLF.
      const isAtEdge =
        at === window.end || (at + 1 === window.end && window.bytes[at] === CR && this.#endsAtCrLf);
      if (isAtEdge && isOpen) this.#endSize = UNDECIDED;
      else if (at < window.end) this.#endSize = this.#endSizeAt(at);
      if (at === window.end || this.#endSize !== 0) return length;
    }
  }

  /** Consumes the line that `search` has found. */
  takeText(length: number): string | undefined {
    const window = this.#window;
    if (length === 0 && this.#endSize === 0) return undefined;
    const { at } = window;
    const line = this.#isDecoded
      ? (this.#text as string).slice(at, at + length)
      : this.#decode(at, at + length);
    window.at += length + this.#endSize;
    return line;
  }

  takeBytes(length: number, target: Uint8Array): number | undefined {
    const window = this.#window;
    if (length === 0 && this.#endSize === 0) return undefined;
    window.bytes.copy(target, 0, window.at, window.at + length);
    window.at += length + this.#endSize;
    return length;
  }

  /** Brings the next line into the window, and returns what `search` does. */
  #find(most: number): number {
    let length = this.search(0, most, true);
    while (this.needsMore) length = this.search(length, most, this.#window.more());
    return length;
  }

  #endSizeAt(at: number): number {
    const { bytes, end } = this.#window;
    if (bytes[at] === LF) return 1;
    if (this.#endsAtCrLf && at + 1 < end && bytes[at + 1] === LF) return 2;
    return this.#endsAtCr ? 1 : 0;
  }

  #nextCandidate(from: number): number {
    const { version, end } = this.#window;
    if (version !== this.#version) this.#readWindow();
    else if (from < this.#searchedFrom) this.#nextLf = this.#nextCr = -1;
    this.#searchedFrom = from;
    if (this.#nextLf < from) this.#nextLf = this.#endsAtLf ? this.#indexOf('\n', from) : end;
    if (this.#nextCr < from)
      this.#nextCr = this.#endsAtCr || this.#endsAtCrLf ? this.#indexOf('\r', from) : end;
    return Math.min(this.#nextLf, this.#nextCr);
  }

  #readWindow(): void {
    const { bytes, end, version } = this.#window;
    this.#version = version;
    this.#nextLf = this.#nextCr = -1;
    this.#text = end <= LARGEST_TEXT ? bytes.toString('latin1', 0, end) : undefined;
    this.#isDecoded = end <= LARGEST_TEXT && (this.#encoding === 'latin1' || isAscii(bytes.subarray(0, end)));
  }

  #indexOf(character: string, from: number): number {
    const { bytes, end } = this.#window;
    const index =
      this.#text?.indexOf(character, from) ?? bytes.subarray(0, end).indexOf(character.charCodeAt(0), from);
    return index < 0 ? end : index;
  }

  #decode(start: number, end: number): string {
    const { bytes, position, source } = this.#window;
    if (end - start >= constants.MAX_STRING_LENGTH) {
      const message = `The line at byte ${position} of ${source.name} is longer than a string can be (${formatSize(constants.MAX_STRING_LENGTH)}). Read it in parts, with readLine(target).`;
      throw new SpillwayError('SPILLWAY_LIMIT', message);
    }
    const line = bytes.toString(this.#encoding, start, end);
    if (line.includes('\ufffd') && !isUtf8(bytes.subarray(start, end))) {
      const isUtf16 = position === 0 && [0xfffe, 0xfeff].includes(end > 1 ? bytes.readUInt16BE(start) : 0);
      const remedy = isUtf16
        ? 'It is UTF-16: save it as UTF-8.'
        : "Set encoding to 'latin1', or read its bytes with readLine(target).";
      throw new SpillwayError(
        'SPILLWAY_INPUT',
        `The line at byte ${position} of ${source.name} is not UTF-8. ${remedy}`,
      );
    }
    return position === 0 && line.charCodeAt(0) === BYTE_ORDER_MARK ? line.slice(1) : line;
  }
}
