import type { Address } from '../kernel/exports.js';
import { type Kernel, Region } from '../kernel/kernel.js';
import type { DataType } from '../types/data-type.js';
import { type Vector, widthOf } from './vector.js';

/** Writes the arrays of a vector, `offsets` only if its type has them. Returns the end of the values. */
type Fill = (present: Address, offsets: Address, values: Address) => Address;

/** What a row takes in a vector at most, beside its text, and what aligning the arrays takes. */
const [ROW_SIZE, GAPS] = [17, 24];

/** The place in a kernel where the vectors of a batch are made, one after another. */
export class VectorRoom {
  readonly #kernel: Kernel;
  readonly #region: Region;
  #next: Address = 0;

  constructor(kernel: Kernel, size: number) {
    this.#kernel = kernel;
    this.#region = new Region(kernel, size);
  }

  /** Empties it, and returns whether it has room for so many vectors, rows and bytes of text. */
  open(vectors: number, rows: number, textSize: number): boolean {
    this.#next = this.#region.start;
    return vectors * (rows * ROW_SIZE + GAPS) + textSize <= this.#region.size;
  }

  /** Doubles its size, which may move the kernel's memory. */
  grow(): void {
    this.#region.ensure(this.#region.size + 1);
  }

  add(type: DataType, length: number, fill: Fill): Vector {
    const { bytes } = this.#kernel;
    const { buffer } = bytes;
    const hasOffsets = widthOf(type) === 0;
    const presentAt = this.#next;
    const offsetsAt = aligned(this.#next + length);
    const valuesAt = hasOffsets ? aligned(offsetsAt + length * 4 + 4) : offsetsAt;
    this.#next = fill(presentAt, offsetsAt, valuesAt);
    const firstNull = bytes.indexOf(0, presentAt);
    return {
      type,
      length,
      present:
        firstNull >= 0 && firstNull < presentAt + length
          ? new Uint8Array(buffer, presentAt, length)
          : undefined,
      values: new Uint8Array(buffer, valuesAt, this.#next - valuesAt),
      offsets: hasOffsets ? new Uint32Array(buffer, offsetsAt, length + 1) : undefined,
      dictionary: undefined,
    };
  }
}

function aligned(address: Address): Address {
  return (address + 7) & ~7;
}
