// Some hundred lines of JSON, as the kernel has checked and indexed them where they stand.

import { isUtf8 } from 'node:buffer';
import { KiB } from '../../base/options.js';
import type { Address } from '../../kernel/exports.js';
import {
  LINE_END,
  LINE_START,
  LINE_WORDS,
  MOST_STEPS,
  SLOT_END,
  SLOT_NUMBER,
  SLOT_START,
  SLOT_WORDS,
  STEP_SIZE,
  VALUE_ASCII,
  VALUE_DIGITS,
  VALUE_NULL,
  VALUE_NUMBER,
  VALUE_OBJECT,
  VALUE_OTHER,
  VALUE_TRUE,
  VALUE_UTF8,
} from '../../kernel/json-index.js';
import type { Kernel } from '../../kernel/kernel.js';
import { decodeKeyText } from '../base/surrogates.js';
import type { SlotValues } from './json-maker.js';
import { LONGEST_NAME, type PathTree } from './path-tree.js';

/** Few enough that the rows made of them are still young when V8 collects them. */
const MOST_LINES = 1024;
/** The text of so many bytes is not yet a large object for V8. */
const BATCH_BYTES = 96 * KiB;
/** Unwinds the kernel's stack at a line that it cannot read. */
const ODD_LINE = Symbol('odd line');

export class JsonIndex implements SlotValues {
  count = 0;
  /** The kernel's memory. Nothing is allocated while the lines are in use, so these views stay attached. */
  bytes: Buffer;
  words = new Int32Array(0);
  #doubles = new Float64Array(0);
  readonly #kernel: Kernel;
  readonly #entries: Address;
  /** Only as much of this is touched as the steps need. */
  readonly #slots: Address;
  readonly #names: Address;
  #stepCount = 0;
  /** The bytes of the lines as one character each. Slicing this is much faster than decoding each value. */
  #text = '';
  #start: Address = 0;

  /** The kernel has a Scanner already. */
  constructor(kernel: Kernel) {
    this.#kernel = kernel;
    this.#entries = kernel.allocate(MOST_LINES * LINE_WORDS * 4);
    this.#slots = kernel.allocate(MOST_LINES * MOST_STEPS * SLOT_WORDS * 4);
    this.#names = kernel.allocate(MOST_STEPS * LONGEST_NAME);
    kernel.call.openJsonIndex(
      this.#entries,
      MOST_LINES,
      this.#slots,
      kernel.allocate(MOST_STEPS * STEP_SIZE),
    );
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
    const end = call.indexJsonLines(start, BATCH_BYTES);
    if (this.words.length === 0) {
      this.words = new Int32Array(bytes.buffer as ArrayBuffer);
      this.#doubles = new Float64Array(bytes.buffer as ArrayBuffer);
    }
    [this.count, this.bytes, this.#start, this.#text] = [call.indexedJsonLines(), bytes, start, ''];
    this.#readLines();
    return end;
  }

  /** One of the words of a line's entry. */
  word(line: number, word: number): number {
    return this.words[(this.#entries >> 2) + line * LINE_WORDS + word] as number;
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

  /** Has to come before `value`, `latin1` and `lineText`. */
  expectText(): void {
    this.#text ||= this.bytes.toString('latin1', this.#start, this.word(this.count - 1, LINE_END));
  }

  value(slot: number): unknown {
    const { words } = this;
    const kind = words[slot];
    if (kind === VALUE_ASCII)
      return this.latin1((words[slot + SLOT_START] as number) + 1, (words[slot + SLOT_END] as number) - 1);
    return kind === VALUE_NUMBER ? this.#doubles[(slot + SLOT_NUMBER) >> 1] : this.#rareValue(slot);
  }

  latin1(start: Address, end: Address): string {
    return this.#text.slice(start - this.#start, end - this.#start);
  }

  lineText(line: number): string {
    const { call } = this.#kernel;
    const start = call.jsonLineText(line);
    const isInPlace = start === this.word(line, LINE_START);
    const end = call.jsonLineTextEnd();
    return isInPlace ? this.#decode(start, end) : decodeKeyText(this.bytes, start, end);
  }

  #rareValue(slot: number): unknown {
    const { words } = this;
    const kind = words[slot] as number;
    const start = words[slot + SLOT_START] as number;
    const end = words[slot + SLOT_END] as number;
    if (kind >= VALUE_OTHER)
      return end - start === 2 && kind === VALUE_OTHER ? [] : JSON.parse(this.#decode(start, end));
    if (kind === VALUE_UTF8) return decodeKeyText(this.bytes, start + 1, end - 1);
    if (kind === VALUE_DIGITS) return Number(this.latin1(start, end));
    return kind === VALUE_NULL ? null : kind === VALUE_TRUE;
  }

  #decode(start: Address, end: Address): string {
    return this.#kernel.call.isAscii(start, end)
      ? this.latin1(start, end)
      : decodeKeyText(this.bytes, start, end);
  }

  #readLines(): void {
    const { call } = this.#kernel;
    for (let first = 0; first < this.count; first = call.failedJsonLine() + 1) {
      try {
        call.readJsonLines(first);
        return;
      } catch (error) {
        if (error !== ODD_LINE) throw error;
      }
    }
  }
}
