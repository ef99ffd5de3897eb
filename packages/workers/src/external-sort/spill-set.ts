import { NO_BYTES } from '#core/base';
import { type DiskQuota, Store, type StoreHandle } from '#core/blocks';

/** The stores that one step at a time writes its runs to. The first starts in shared memory. */
export class SpillSet {
  readonly stores: readonly Store[];
  readonly handles: readonly StoreHandle[];
  readonly #headSize: number;

  constructor(head: Uint8Array, count: number, tmpDir: string, quota: DiskQuota | undefined) {
    this.stores = Array.from({ length: count }, (_, index) =>
      Store.create(index === 0 ? head : NO_BYTES, tmpDir, quota),
    );
    this.handles = this.stores.map(({ handle }) => handle);
    this.#headSize = head.length;
  }

  get length(): number {
    return this.stores.reduce((total, { length }) => total + length, 0);
  }

  hasMemoryFor(size: number): boolean {
    return this.length + size < this.#headSize;
  }
}
