// XXH64 with a seed of 0, which is zstd's checksum. V8 compiles BigInt arithmetic to machine words where every
// result goes through `asUintN(64)`.

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
/** A stripe is one 8-byte word for each of the four accumulators. */
const STRIPE = 32;
const BUFFER_SIZE = 512 * STRIPE;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits));

function round(accumulator: bigint, word: bigint): bigint {
  const sum = BigInt.asUintN(64, accumulator + word * PRIME_2);
  return BigInt.asUintN(64, ((sum << 31n) | (sum >> 33n)) * PRIME_1);
}

export class Xxh64 {
  readonly #accumulators = BigUint64Array.of(PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1);
  /** Bytes are gathered here, where they can be read as aligned words. */
  readonly #buffer = Buffer.alloc(BUFFER_SIZE);
  readonly #words = new BigUint64Array(this.#buffer.buffer);
  #length = 0;

  update(bytes: Uint8Array): void {
    for (let rest = bytes; rest.length > 0; ) {
      const held = this.#length % BUFFER_SIZE;
      const part = rest.subarray(0, BUFFER_SIZE - held);
      this.#buffer.set(part, held);
      this.#length += part.length;
      if (held + part.length === BUFFER_SIZE) this.#accumulate(BUFFER_SIZE);
      rest = rest.subarray(part.length);
    }
  }

  /** Ends the hash. */
  digest(): bigint {
    const end = this.#length % BUFFER_SIZE;
    let at = end - (end % STRIPE);
    this.#accumulate(at);
    let hash = wrap((this.#length < STRIPE ? PRIME_5 : this.#converge()) + BigInt(this.#length));
    const mix = (value: bigint, bits: bigint, factor: bigint, term: bigint): void => {
      hash = wrap(rotate(wrap(hash ^ value), bits) * factor + term);
    };
    const buffer = this.#buffer;
    for (; at + 8 <= end; at += 8) mix(round(0n, buffer.readBigUInt64LE(at)), 27n, PRIME_1, PRIME_4);
    for (; at + 4 <= end; at += 4) mix(BigInt(buffer.readUInt32LE(at)) * PRIME_1, 23n, PRIME_2, PRIME_3);
    for (; at < end; at++) mix(BigInt(buffer.readUInt8(at)) * PRIME_5, 11n, PRIME_1, 0n);
    hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
    hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
    return hash ^ (hash >> 32n);
  }

  #accumulate(length: number): void {
    const accumulators = this.#accumulators;
    const words = this.#words;
    for (let index = 0; index < length >> 3; index++)
      accumulators[index & 3] = round(accumulators[index & 3] as bigint, words[index] as bigint);
  }

  #converge(): bigint {
    let hash = 0n;
    for (const [index, bits] of [1n, 7n, 12n, 18n].entries())
      hash += rotate(this.#accumulators[index] as bigint, bits);
    return this.#accumulators.reduce((sum, each) => wrap((sum ^ round(0n, each)) * PRIME_1 + PRIME_4), hash);
  }
}
