// Most lines of a JSON Lines file have the fields of its first, with simple values. The kernel reads such a line in half
// the time of JSON.parse, which has to look up every name again.

import { type ObjectMaker, objectMaker } from '../codec/object-maker.js';
import type { Address } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';
import { FLAT_NULL, FLAT_NUMBER, FLAT_TRUE, FLAT_VALUE, TAG_ASCII_CELL } from '../kernel/protocol.js';
import type { PartReader } from './parts.js';

const MOST_FIELDS = 128;
const LONGEST_NAME = 127;

export class FlatObjects {
  readonly #kernel: Kernel;
  readonly #parts: PartReader;
  readonly #names: Address;
  readonly #values: Address;
  #make: ObjectMaker | undefined;
  #count = 0;
  #next: Address = 0;

  /** `parts` is open on the kernel's memory whenever a line is read. */
  constructor(kernel: Kernel, parts: PartReader) {
    this.#kernel = kernel;
    this.#parts = parts;
    this.#names = kernel.allocate(MOST_FIELDS * (LONGEST_NAME + 1));
    this.#values = kernel.allocate(MOST_FIELDS * FLAT_VALUE);
  }

  /** Expects the fields of this row from now on, unless it expects others already. */
  learn(row: unknown): void {
    if (this.#make || typeof row !== 'object' || row === null || Array.isArray(row)) return;
    const names = Object.keys(row);
    const quoted = names.slice(0, MOST_FIELDS + 1).map((name) => Buffer.from(`${JSON.stringify(name)}:`));
    const fits = names.length <= MOST_FIELDS && quoted.every(({ length }) => length <= LONGEST_NAME);
    this.#count = fits ? names.length : 0;
    this.#make = objectMaker(fits ? names : []);
    if (fits)
      this.#kernel.bytes.set(
        Buffer.concat(quoted.flatMap((name) => [Buffer.of(name.length), name])),
        this.#names,
      );
  }

  /** Reads the line in the next cell, without passing it. Returns undefined if it is not as expected. */
  read(): object | undefined {
    const parts = this.#parts;
    const { at } = parts;
    if (this.#count === 0 || parts.bytes[at] !== TAG_ASCII_CELL) return undefined;
    const isFlat = this.#kernel.call.readFlatObject(
      parts.textStart(),
      parts.textEnd,
      this.#names,
      this.#count,
      this.#values,
    );
    parts.at = at;
    if (!isFlat) return undefined;
    this.#next = this.#values;
    return this.#make?.(this);
  }

  /** For the maker of objects. */
  next(): unknown {
    const { view } = this.#parts;
    const at = this.#next;
    const kind = view.getInt32(at + 8, true);
    this.#next += FLAT_VALUE;
    if (kind === FLAT_NUMBER) return view.getFloat64(at, true);
    if (kind > 0) return this.#parts.ascii(view.getInt32(at + 12, true), kind);
    return kind === FLAT_NULL ? null : kind === FLAT_TRUE;
  }
}
