import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import { Decoder, Encoder } from '../../codec/codec.js';
import { NIL, SHORT_TEXT, TEXT_8 } from '../../codec/msgpack-tags.js';
import { Shapes } from '../../codec/shapes.js';
import type { EntryReader } from './entry-reader.js';
import { hashBytes } from './hash.js';

/** What two Maps need for a key that is compared by identity. */
const IDENTITY_BYTES = 112;

const hasIdentity = (key: unknown): boolean =>
  typeof key === 'object' ? key !== null : typeof key === 'function' || typeof key === 'symbol';

/** For each length of a short text, an array of that length. */
const codeArrays = Array.from({ length: 41 }, (_, length) => Array.from({ length }, () => 0));

/** Keys never repeat, so the decoder's cache of texts is of no use, and its native call costs more than this. */
function shortAscii(bytes: Buffer, start: number, end: number): string | undefined {
  const codes = codeArrays[end - start];
  if (!codes) return undefined;
  let bits = 0;
  for (let at = start; at < end; at++) {
    codes[at - start] = bytes[at] as number;
    bits |= bytes[at] as number;
  }
  return bits < 0x80 ? String.fromCharCode.apply(null, codes) : undefined;
}

/**
 * Gives keys bytes that are equal if, and only if, a Map takes the keys as equal. An object, a function or a symbol
 * stays in memory, and is written as an array that holds its number.
 */
export class KeyCodec<K> {
  /** The key that was encoded last. */
  readonly out = new ByteWriter(KiB);
  readonly #encoder = new Encoder<unknown>(this.out, undefined, Shapes.none);
  readonly #decoder = new Decoder<unknown>(undefined, Shapes.none);
  /** Random, so that keys that collide in one map do not collide in the next. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;
  readonly #numbers = new Map<K, number>();
  readonly #objects = new Map<number, K>();
  #nextNumber = 0;

  get memoryBytes(): number {
    return this.#numbers.size * IDENTITY_BYTES;
  }

  /** Writes the key to `out`, and returns its hash. An unknown object gets the number that `remember` would give it. */
  encode(key: K): number {
    this.out.clear();
    if (hasIdentity(key)) this.#encoder.write([this.#numbers.get(key) ?? this.#nextNumber]);
    // Adding 0 turns -0 into 0, and a NaN can have many bit patterns.
    else if (typeof key === 'number') this.#encoder.write(Number.isNaN(key) ? Number.NaN : key + 0);
    else this.#encoder.write(key);
    return hashBytes(this.out.view, 0, this.out.length, this.#seed);
  }

  decode({ bytes, view, keyStart, keyEnd }: EntryReader): K {
    const tag = bytes[keyStart] as number;
    const textStart = keyStart + (tag === TEXT_8 ? 2 : 1);
    const isText = tag === TEXT_8 || (tag >= SHORT_TEXT && tag < NIL);
    const text = isText ? shortAscii(bytes, textStart, keyEnd) : undefined;
    if (text !== undefined) return text as K;
    const key = this.#decoder.readOne(bytes, view, keyStart, keyEnd);
    return (Array.isArray(key) ? this.#objects.get(key[0]) : key) as K;
  }

  /** Whether an entry has the key that was encoded last. */
  isKeyOf({ bytes, keyStart, keyEnd }: EntryReader): boolean {
    const { bytes: wanted, length } = this.out;
    if (keyEnd - keyStart !== length) return false;
    for (let at = 0; at < length; at++) if (bytes[keyStart + at] !== wanted[at]) return false;
    return true;
  }

  remember(key: K): void {
    if (!hasIdentity(key) || this.#numbers.has(key)) return;
    this.#numbers.set(key, this.#nextNumber);
    this.#objects.set(this.#nextNumber++, key);
  }

  forget(key: K): void {
    if (!hasIdentity(key)) return;
    this.#objects.delete(this.#numbers.get(key) as number);
    this.#numbers.delete(key);
  }
}
