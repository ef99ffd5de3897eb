import { loadDependency } from '../../base/dependencies.js';
import { checkSize, type Size } from '../../base/options.js';

/** Keeps encoded values that were read from disk. An `LRUCache` of the package lru-cache is one, and so is a Map. */
export interface SwapCache {
  get(key: number): Uint8Array | undefined;
  /** `size` is the bytes that the entry takes, with its overhead. */
  set(key: number, bytes: Uint8Array, options: { size: number }): unknown;
  delete(key: number): unknown;
}

/** Makes a least-recently-used cache of at most `size` bytes, which any number of swappers and maps can share. */
export function createCache(size: Size): SwapCache {
  const maxSize = checkSize('The size of a cache', size, 1);
  const { LRUCache } = loadDependency<typeof import('lru-cache')>('lru-cache', 'to cache values');
  return new LRUCache<number, Uint8Array>({ maxSize });
}
