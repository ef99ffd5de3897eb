/** A circular buffer. Offsets count from its first byte, and callers see to it that there is room. */
export class Ring {
  length = 0;
  #bytes: Buffer;
  #start = 0;

  constructor(capacity: number) {
    this.#bytes = Buffer.allocUnsafeSlow(capacity);
  }

  get capacity(): number {
    return this.#bytes.length;
  }

  get room(): number {
    return this.capacity - this.length;
  }

  at(offset: number): number {
    return this.#bytes[this.#wrap(offset)] as number;
  }

  /** The one or two views that hold a range. A negative offset is in the room before the first byte. */
  views(offset: number, length: number): Buffer[] {
    const from = this.#wrap(offset);
    const first = this.#bytes.subarray(from, from + length);
    return first.length < length ? [first, this.#bytes.subarray(0, length - first.length)] : [first];
  }

  copyTo(target: Uint8Array, at: number, offset: number, length: number): void {
    if (length === 0) return;
    const from = this.#wrap(offset);
    const copied = this.#bytes.copy(target, at, from, from + length);
    if (copied < length) this.#bytes.copy(target, at + copied, 0, length - copied);
  }

  pushByte(byte: number): void {
    this.#bytes[this.#wrap(this.length++)] = byte;
  }

  push(bytes: Uint8Array): void {
    const end = this.#wrap(this.length);
    const fits = this.capacity - end;
    this.#bytes.set(bytes.length > fits ? bytes.subarray(0, fits) : bytes, end);
    if (bytes.length > fits) this.#bytes.set(bytes.subarray(fits));
    this.length += bytes.length;
  }

  /** Drops the first bytes or, with a negative count, takes in those that have been written before them. */
  advance(count: number): void {
    this.#start = this.#wrap(count);
    this.length -= count;
  }

  resize(capacity: number): void {
    const bytes = Buffer.allocUnsafeSlow(capacity);
    this.copyTo(bytes, 0, 0, this.length);
    this.#bytes = bytes;
    this.#start = 0;
  }

  #wrap(offset: number): number {
    const index = this.#start + offset;
    if (index < 0) return index + this.capacity;
    return index < this.capacity ? index : index - this.capacity;
  }
}
