// Follows JSON in pieces of any size, and makes no values. It is for what lies around the rows, which the kernel reads.

import { decodeLeniently } from '../../formats/charset.js';

const [LF, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [0x0a, 0x20, 0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [0x5b, 0x5d, 0x7b, 0x7d];
const BLANKS = Buffer.from(' \t\r\n');
const IS_BLANK = Uint8Array.from({ length: 256 }, (_, byte) => Number(BLANKS.includes(byte)));
const ENDS_WORD = IS_BLANK.map(
  (isBlank, byte) => isBlank | Number('"[]{}:,'.includes(String.fromCharCode(byte))),
);
/** With the words that Python writes for numbers that JSON lacks. */
const WORD = /^(true|false|null|NaN|-?(Infinity|(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?))$/;
/** So much of a name or a number is looked at. */
const LONGEST_TOKEN = 4096;

/**
 * Why a walk has stopped: the bytes have run out, a value that lies in no other has ended, an array has been opened and
 * its first token comes next, or the next byte has no place in JSON.
 */
export type WalkStop = 'more' | 'end' | 'array' | 'fault';

type Expected = 'value' | 'first element' | 'name' | 'first name' | 'colon' | 'comma';

export class JsonWalker {
  /** Where the last walk has stopped, among the bytes that it was given. */
  at = 0;
  /** The line ends so far. */
  lines = 0;
  /** For each open object the name of its current member, and for each open array the index of its element. */
  readonly #levels: (string | number)[] = [];
  readonly #reach: number;
  #openArrays = 0;
  #expected: Expected = 'value';
  #token: 'string' | 'escape' | 'word' | undefined;
  #text = '';

  /** It stops at an array within another only if the path to that has at most `reach` steps. */
  constructor(reach = 0) {
    this.#reach = reach;
  }

  get isBetweenValues(): boolean {
    return this.#levels.length === 0 && !this.#token;
  }

  /** The steps to the array that it has stopped at, with dots between. */
  get path(): string {
    return this.#levels.slice(0, -1).map(decodeStep).join('.');
  }

  /** Whether that array lies within another. */
  get isNested(): boolean {
    return this.#openArrays > 1;
  }

  /** Goes on as if it had walked the array that it has stopped at. */
  leaveArray(): void {
    this.#close();
  }

  walk(bytes: Buffer, start: number): WalkStop {
    for (this.at = start; this.at < bytes.length; ) {
      const stop = this.#token ? this.#inToken(bytes) : this.#next(bytes[this.at] as number);
      if (stop) return stop;
    }
    return 'more';
  }

  #next(byte: number): WalkStop | undefined {
    const levels = this.#levels;
    const expected = this.#expected;
    if (IS_BLANK[byte]) {
      if (byte === LF) this.lines++;
      this.at++;
      return undefined;
    }
    const level = levels.at(-1);
    const isInArray = typeof level === 'number';
    if (expected === 'first element') {
      this.#expected = byte === CLOSE_BRACKET ? 'comma' : 'value';
      return this.isNested && levels.length > this.#reach + 1 ? undefined : 'array';
    }
    if (
      (expected === 'comma' || expected === 'first name') &&
      byte === (isInArray ? CLOSE_BRACKET : CLOSE_BRACE)
    ) {
      this.at++;
      return this.#close();
    }
    if (expected === 'comma' || expected === 'colon') {
      if (byte !== (expected === 'comma' ? COMMA : COLON)) return 'fault';
      if (isInArray) levels[levels.length - 1] = level + 1;
      this.#expected = isInArray || expected === 'colon' ? 'value' : 'name';
    } else if (byte === QUOTE) this.#token = 'string';
    else if (expected !== 'value') return 'fault';
    else if (byte === OPEN_BRACE) {
      levels.push('');
      this.#expected = 'first name';
    } else if (byte === OPEN_BRACKET) {
      levels.push(0);
      this.#openArrays++;
      this.#expected = 'first element';
    } else {
      this.#token = 'word';
      return undefined;
    }
    this.at++;
    return undefined;
  }

  #inToken(bytes: Buffer): WalkStop | undefined {
    const start = this.at;
    const isWord = this.#token === 'word';
    const isName = this.#expected !== 'value';
    let at = start;
    if (isWord) while (at < bytes.length && !ENDS_WORD[bytes[at] as number]) at++;
    else {
      if (this.#token === 'escape') at++;
      while (at < bytes.length && bytes[at] !== QUOTE && (bytes[at] as number) >= SPACE)
        at += bytes[at] === BACKSLASH ? 2 : 1;
      this.#token = at > bytes.length ? 'escape' : 'string';
    }
    this.at = Math.min(at, bytes.length);
    if (isWord || isName)
      this.#text += bytes.toString('latin1', start, Math.min(at, start + LONGEST_TOKEN - this.#text.length));
    if (at >= bytes.length) return undefined;

    const text = this.#text;
    if (isWord ? !WORD.test(text) : bytes[at] !== QUOTE) return 'fault';
    if (!isWord) this.at++;
    this.#token = undefined;
    this.#text = '';
    if (!isName) return this.#endValue();
    this.#levels[this.#levels.length - 1] = text;
    this.#expected = 'colon';
    return undefined;
  }

  #close(): WalkStop | undefined {
    if (typeof this.#levels.pop() === 'number') this.#openArrays--;
    return this.#endValue();
  }

  #endValue(): WalkStop | undefined {
    const isOutermost = this.#levels.length === 0;
    this.#expected = isOutermost ? 'value' : 'comma';
    return isOutermost ? 'end' : undefined;
  }
}

/** A name is kept as its bytes, with its escapes. */
function decodeStep(step: string | number): string {
  const text = decodeLeniently(Buffer.from(String(step), 'latin1'));
  try {
    return JSON.parse(`"${text}"`);
  } catch {
    return text;
  }
}
