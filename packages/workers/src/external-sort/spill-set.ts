import { NO_BYTES } from '#core/base';
import { type DiskQuota, Store, type StoreHandle } from '#core/blocks';
import type { Run } from '#core/runs';

/** The stores that one request at a time writes its runs to. The first starts in shared memory. */
export class SpillSet {
  readonly stores: readonly Store[];
  readonly handles: readonly StoreHandle[];
  /** Its length when it was last lent. */
  lentAt = 0;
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

  /** A handle that has been to another thread comes back as a copy. Runs from another machine have files of their own. */
  adopt(runs: readonly Run[]): Run[] {
    return runs.map((run) => (run.stores[0]?.path ? run : { ...run, stores: this.handles }));
  }

  hasMemoryFor(size: number): boolean {
    return this.length + size < this.#headSize;
  }
}
