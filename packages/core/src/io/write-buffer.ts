/** Gathers small writes into large ones, which cost the operating system less. */
export class WriteBuffer {
  readonly #buffer: Uint8Array;
  readonly #drain: (bytes: Uint8Array, position: number) => void;
  #start: number;
  #length = 0;

  constructor(buffer: Uint8Array, position: number, drain: (bytes: Uint8Array, position: number) => void) {
    this.#buffer = buffer;
    this.#start = position;
    this.#drain = drain;
  }

  /** Where the next byte goes. */
  get position(): number {
    return this.#start + this.#length;
  }

  write(bytes: Uint8Array): void {
    if (bytes.length > this.#buffer.length - this.#length) this.flush();
    if (bytes.length > this.#buffer.length) {
      this.#drain(bytes, this.#start);
      this.#start += bytes.length;
    } else {
      this.#buffer.set(bytes, this.#length);
      this.#length += bytes.length;
    }
  }

  flush(): void {
    if (this.#length > 0) this.#drain(this.#buffer.subarray(0, this.#length), this.#start);
    this.#start += this.#length;
    this.#length = 0;
  }
}
