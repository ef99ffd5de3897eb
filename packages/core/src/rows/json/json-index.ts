// Some hundred lines of JSON, as the kernel has checked and indexed them where they stand.

import { isUtf8 } from 'node:buffer';
import { clamp, KiB } from '../../base/options.js';
import type { Address } from '../../kernel/exports.js';
import {
  LINE_END,
  LINE_IS_ODD,
  LINE_LONG_END,
  LINE_LONG_START,
  LINE_NUMBER,
  LINE_START,
  LINE_WORDS,
  MOST_STEPS,
  NARROW_LENGTH,
  NARROW_TEXTS,
  SLOT_END,
  SLOT_NUMBER,
  SLOT_START,
  SLOT_TEXT_END,
  SLOT_TEXT_START,
  SLOT_WORDS,
  STEP_SIZE,
  TEXT_ROOM,
  TEXTS_WORDS,
  VALUE_DIGITS,
  VALUE_INTEGER,
  VALUE_NARROW,
  VALUE_NULL,
  VALUE_NUMBER,
  VALUE_OBJECT,
  VALUE_TRUE,
  VALUE_WIDE,
  WIDE_LENGTH,
  WIDE_TEXTS,
} from '../../kernel/json-index.js';
import type { Kernel } from '../../kernel/kernel.js';
import { mayBeRounded, parseLongNumbers } from '../base/exact-json.js';
import { decodeKeyText } from '../base/surrogates.js';
import type { IndexedRows } from '../base/text-rows.js';
import type { SlotValues } from './json-maker.js';
import { LONGEST_NAME, type PathTree } from './path-tree.js';

/** Few enough that the rows made of them are still young when V8 collects them. */
const MOST_LINES = 1024;
/** A text of so many bytes is not yet a large object for V8. */
const TEXT_BYTES = 96 * KiB;
/** Unwinds the kernel's stack at a line that it cannot read. */
const ODD_LINE = Symbol('odd line');

export class JsonIndex implements SlotValues {
  count = 0;
  /** The kernel's memory. Nothing is allocated while the lines are in use, so these views stay attached. */
  bytes: Buffer;
  words = new Int32Array(0);
  #doubles = new Float64Array(0);
  readonly #kernel: Kernel;
  readonly #texts: Address;
  readonly #entries: Address;
  /** Only as much of this is touched as the steps need. */
  readonly #slots: Address;
  readonly #names: Address;
  #stepCount = 0;
  /** The texts that the kernel has gathered. Slicing these is much faster than decoding each value. */
  #narrow = '';
  #wide = '';
  #hasTexts = false;
  /** How much input to take at once, so that the texts are not too long. */
  #batchBytes = TEXT_BYTES;
  #start: Address = 0;

  /** The kernel has a Scanner already. */
  constructor(kernel: Kernel) {
    this.#kernel = kernel;
    this.#texts = kernel.allocate((TEXTS_WORDS + MOST_LINES * LINE_WORDS) * 4);
    this.#entries = this.#texts + TEXTS_WORDS * 4;
    this.#slots = kernel.allocate(MOST_LINES * MOST_STEPS * SLOT_WORDS * 4);
    this.#names = kernel.allocate(MOST_STEPS * LONGEST_NAME);
    const [narrow, wide] = [kernel.allocate(TEXT_ROOM), kernel.allocate(TEXT_ROOM * 2)];
    kernel.bytes.writeInt32LE(narrow, this.#texts + NARROW_TEXTS * 4);
    kernel.bytes.writeInt32LE(wide, this.#texts + WIDE_TEXTS * 4);
    kernel.call.openJsonIndex(this.#texts, MOST_LINES, this.#slots, kernel.allocate(MOST_STEPS * STEP_SIZE));
    kernel.host.fail = () => {
      throw ODD_LINE;
    };
    this.bytes = kernel.bytes;
  }

  /** Looks for these paths from now on, and in the current lines. */
  seek(tree: PathTree): void {
    const { bytes, call } = this.#kernel;
    const add = (name: string, within: PathTree, parent: number): void => {
      const step = this.#stepCount++;
      const at = this.#names + step * LONGEST_NAME;
      call.setJsonStep(step, parent, at, bytes.write(name, at));
      for (const [child, further] of within) add(child, further, step);
    };
    this.#stepCount = 0;
    add('', tree, 0);
    this.#readLines();
  }

  /** Goes on to the lines from `start` on, and returns where they end. */
  take(start: Address): Address {
    const { bytes, call } = this.#kernel;
    const end = call.indexJsonLines(start, this.#batchBytes);
    if (this.words.length === 0) {
      this.words = new Int32Array(bytes.buffer as ArrayBuffer);
      this.#doubles = new Float64Array(bytes.buffer as ArrayBuffer);
    }
    this.count = call.indexedJsonLines();
    this.bytes = bytes;
    this.#start = start;
    this.#readLines();
    const gathered = Math.max(this.#textsWord(NARROW_LENGTH), this.#textsWord(WIDE_LENGTH) * 2, 1);
    if (this.count > 0)
      this.#batchBytes = clamp(((end - start) / gathered) * TEXT_BYTES, TEXT_BYTES, TEXT_ROOM);
    return end;
  }

  /** One of the words of a line's entry. */
  word(line: number, word: number): number {
    return this.words[(this.#entries >> 2) + line * LINE_WORDS + word] as number;
  }

  /** Lists the lines. `unusual` has those that are odd or have a long number. */
  list(
    originOf: (line: number) => number,
  ): Pick<IndexedRows, 'numbers' | 'origins' | 'starts' | 'ends'> & { unusual: number[] } {
    const { count, words } = this;
    const numbers: number[] = Array(count);
    const origins: number[] = Array(count);
    const starts: number[] = Array(count);
    const ends: number[] = Array(count);
    const unusual: number[] = [];
    for (let line = 0, entry = this.#entries >> 2; line < count; line++, entry += LINE_WORDS) {
      numbers[line] = line;
      origins[line] = originOf(words[entry + LINE_NUMBER] as number);
      starts[line] = words[entry + LINE_START] as number;
      ends[line] = words[entry + LINE_END] as number;
      if (words[entry + LINE_IS_ODD] !== 0 || words[entry + LINE_LONG_START] !== 0) unusual.push(line);
    }
    return { numbers, origins, starts, ends, unusual };
  }

  /** The index in `words` of a line's first slot. */
  slotsOf(line: number): number {
    return (this.#slots >> 2) + line * this.#stepCount * SLOT_WORDS;
  }

  isWellFormed(): boolean {
    return isUtf8(this.bytes.subarray(this.#start, this.word(this.count - 1, LINE_END)));
  }

  /** Whether a line is an object, spelt as JSON.stringify would spell it. */
  isStringifiedObject(line: number): boolean {
    const { words } = this;
    const root = this.slotsOf(line);
    if ((words[root] as number) < VALUE_OBJECT) return false;
    const { call } = this.#kernel;
    return (
      call.isSpeltAsStringified(words[root + SLOT_START] as number, words[root + SLOT_END] as number) !== 0
    );
  }

  /** Whether JSON.parse may round a number in a line that the kernel has read. */
  mayRound(line: number): boolean {
    const start = this.word(line, LINE_LONG_START);
    return start !== 0 && mayBeRounded(this.bytes.toString('latin1', start, this.word(line, LINE_LONG_END)));
  }

  /** Has to come before `value`. */
  expectValues(): void {
    if (this.#hasTexts) return;
    const narrow = this.#textsWord(NARROW_TEXTS);
    const wide = this.#textsWord(WIDE_TEXTS);
    this.#narrow = this.bytes.toString('latin1', narrow, narrow + this.#textsWord(NARROW_LENGTH));
    this.#wide = this.bytes.toString('utf16le', wide, wide + this.#textsWord(WIDE_LENGTH) * 2);
    this.#hasTexts = true;
  }

  value(slot: number): unknown {
    const { words } = this;
    const kind = words[slot];
    if (kind === VALUE_NARROW)
      return this.#narrow.slice(words[slot + SLOT_TEXT_START], words[slot + SLOT_TEXT_END]);
    if (kind === VALUE_INTEGER) return words[slot + SLOT_NUMBER];
    return kind === VALUE_NUMBER ? this.#doubles[(slot + SLOT_NUMBER) >> 1] : this.#rareValue(slot);
  }

  /** A value with BigInts and JsonNumbers for the numbers that `value` rounds, or undefined if it has none. */
  longValue(line: number, slot: number): unknown {
    const { words } = this;
    const mayHaveOne =
      this.word(line, LINE_LONG_START) !== 0 &&
      (words[slot] as number) >= VALUE_DIGITS &&
      (words[slot + SLOT_START] as number) < this.word(line, LINE_LONG_END) &&
      (words[slot + SLOT_END] as number) > this.word(line, LINE_LONG_START);
    return mayHaveOne ? parseLongNumbers(this.#source(slot)) : undefined;
  }

  lineText(line: number): string {
    const { call } = this.#kernel;
    const start = call.jsonLineText(line);
    return decodeKeyText(this.bytes, start, call.jsonLineTextEnd());
  }

  #textsWord(word: number): number {
    return this.words[(this.#texts >> 2) + word] as number;
  }

  #rareValue(slot: number): unknown {
    const { words } = this;
    const kind = words[slot] as number;
    if (kind === VALUE_WIDE)
      return this.#wide.slice(words[slot + SLOT_TEXT_START], words[slot + SLOT_TEXT_END]);
    if (kind < VALUE_DIGITS) return kind === VALUE_NULL ? null : kind === VALUE_TRUE;
    const source = this.#source(slot);
    if (kind === VALUE_DIGITS) return Number(source);
    return source === '[]' ? [] : JSON.parse(source);
  }

  /** The JSON of a value of the kind VALUE_DIGITS, or of a later one. */
  #source(slot: number): string {
    const { words } = this;
    return (
      this.#narrow.slice(words[slot + SLOT_TEXT_START], words[slot + SLOT_TEXT_END]) ||
      decodeKeyText(this.bytes, words[slot + SLOT_START] as number, words[slot + SLOT_END] as number)
    );
  }

  #readLines(): void {
    const { call } = this.#kernel;
    this.#hasTexts = false;
    for (let first = 0; ; first = call.failedJsonLine() + 1) {
      try {
        call.readJsonLines(first);
        return;
      } catch (error) {
        if (error !== ODD_LINE) throw error;
      }
    }
  }
}
