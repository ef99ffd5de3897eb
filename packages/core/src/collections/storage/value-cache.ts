import { badOption } from '../../base/options.js';
import type { SwapCache } from './cache.js';
import { RingCache } from './ring-cache.js';

/** What V8 and a user's cache need for an entry beside its bytes. */
const OVERHEAD = 256;
let nextId = 1;

/** Returns the first of `count` keys that nobody else in this thread uses, since a cache may be shared. */
export function reserveIds(count: number): number {
  nextId += count;
  return nextId - count;
}

/** The cache that the option `cache` asks for: the user's, none, or one of `defaultSize` bytes. */
export class ValueCache {
  readonly #given: SwapCache | undefined;
  #own: RingCache | undefined;

  constructor({ options }: { options: object }, defaultSize: number) {
    const { cache } = options as { cache?: SwapCache | false };
    const hasMethod = (name: keyof SwapCache): boolean => typeof (cache as SwapCache)?.[name] === 'function';
    if (cache !== undefined && cache !== false && !(['get', 'set', 'delete'] as const).every(hasMethod))
      throw badOption(
        'cache',
        'false, or an object with get, set and delete such as createCache(size) gives',
        cache,
      );
    this.#given = cache || undefined;
    this.#own = cache === undefined ? new RingCache(defaultSize) : undefined;
  }

  /** Whether it is the user's, and so outlives its collection. */
  get isShared(): boolean {
    return this.#given !== undefined;
  }

  /** A user's cache is not counted. */
  get memoryBytes(): number {
    return this.#own?.memoryBytes ?? 0;
  }

  takes(length: number): boolean {
    return this.#own?.takes(length) ?? this.isShared;
  }

  /** The bytes are valid until the next call. */
  get(id: number): Uint8Array | undefined {
    return this.#own ? this.#own.get(id) : this.#given?.get(id);
  }

  /** It keeps a copy. */
  set(id: number, bytes: Uint8Array): void {
    this.#own?.set(id, bytes);
    this.#given?.set(id, new Uint8Array(bytes), { size: bytes.length + OVERHEAD });
  }

  /** An id is never used again, so this only makes room. */
  forget(id: number): void {
    this.#given?.delete(id);
  }

  close(): void {
    this.#own = undefined;
  }
}
