import { type DiskQuota, NO_BYTES, planPass, type Run, Store, type StoreHandle } from '#core';
import type { Operation } from '../pool/operation.js';
import { Shelf } from '../pool/shelf.js';
import type { Budget } from './budget.js';
import type { RunPlan } from './run-plan.js';

/** The runs of one sort in the order of their input, and the memory and files that hold them. */
export class RunSet {
  readonly operation: Operation;
  readonly budget: Budget;
  readonly plan: RunPlan;
  readonly slots: readonly Uint8Array[];
  runs: Run[] = [];
  /** How many runs were made from the input. */
  made = 0;
  readonly #tmpDir: string;
  readonly #quota: DiskQuota | undefined;
  readonly #stores: Store[] = [];
  #free: Shelf<Store>;
  #largestWrite = 0;

  constructor(operation: Operation, budget: Budget, plan: RunPlan, tmpDir: string, quota?: DiskQuota) {
    const { lanes, resident, slots, slotSize } = budget;
    this.operation = operation;
    this.budget = budget;
    this.plan = plan;
    this.#tmpDir = tmpDir;
    this.#quota = quota;
    const pieces = operation.borrowShared([
      ...Array(lanes).fill(resident / lanes),
      ...Array(slots).fill(slotSize),
    ]);
    this.slots = pieces.slice(lanes);
    this.#free = this.#openStores(pieces.slice(0, lanes));
    operation.defer(() => this.#closeStoresExcept([]));
  }

  get spilledBytes(): number {
    return this.#stores.reduce((total, store) => total + store.spilledBytes, 0);
  }

  get payloadBytes(): number {
    return this.runs.reduce((total, run) => total + run.payloadBytes, 0);
  }

  /** Whether the runs are so small that merging them is not worth a thread. */
  get isSmall(): boolean {
    return this.payloadBytes <= this.budget.inlineBytes;
  }

  /**
   * Waits for a free lane, and starts `write` with that lane's store. The result is wrapped, since the caller
   * wants to go on as soon as the work has started. `waitsForRoom` is for steps that are sure to end by themselves.
   */
  async inLane<T extends { runs: Run[] }>(
    write: (store: StoreHandle) => Promise<T>,
    { waitsForRoom = false } = {},
  ): Promise<{ result: Promise<T> }> {
    const free = this.#free;
    const store = await (waitsForRoom ? this.#takeWithRoom() : this.operation.until(free.take()));
    const before = store.length;
    const result = write(store.handle).then((output) => {
      this.#largestWrite = Math.max(this.#largestWrite, store.length - before);
      free.give(store);
      // A handle that has been to another thread comes back as a copy.
      return {
        ...output,
        runs: output.runs.map((run) => (run.store.path ? run : { ...run, store: store.handle })),
      };
    });
    return { result: this.operation.watch(result) };
  }

  add(runs: readonly Run[]): void {
    for (const run of runs) this.runs.push(run);
    this.made += runs.length;
  }

  /** Merges runs into longer ones, until one block of each fits in `memory`. */
  async reduce(memory: number, onProgress: (bytes: number, total: number) => void): Promise<void> {
    const { operation, plan, budget } = this;
    for (
      let groups = planPass(this.runs, memory, budget.lanes);
      groups;
      groups = planPass(this.runs, memory, budget.lanes)
    ) {
      // Each pass writes files of its own, so that the disk of the one before can be freed.
      this.#free = this.#openStores(Array(budget.lanes).fill(NO_BYTES));
      const total = groups
        .flatMap((runs) => (runs.length > 1 ? runs : []))
        .reduce((sum, run) => sum + run.payloadBytes, 0);
      let done = 0;
      const merge = async (runs: Run[], store: StoreHandle): Promise<{ runs: Run[] }> => {
        const merged = await operation.run('mergeToRun', { runs, plan, store }, { isInline: this.isSmall });
        for (const run of runs) done += run.payloadBytes;
        onProgress(done, total);
        return { runs: [merged] };
      };
      const results: ({ runs: Run[] } | Promise<{ runs: Run[] }>)[] = [];
      for (const runs of groups) {
        results.push(
          runs.length === 1 ? { runs } : (await this.inLane((store) => merge(runs, store))).result,
        );
      }
      this.runs = (await Promise.all(results)).flatMap(({ runs }) => runs);
      await operation.watch(this.#closeStoresExcept(this.runs));
    }
  }

  /** A lane that has got ahead would spill input that fits. So it waits for a slower one that still has memory. */
  async #takeWithRoom(): Promise<Store> {
    const hasRoom = ({ length, handle }: Store): boolean => length + this.#largestWrite < handle.head.length;
    const full: Store[] = [];
    let store = await this.operation.until(this.#free.take());
    while (!hasRoom(store) && this.#stores.some(hasRoom)) {
      full.push(store);
      store = await this.operation.until(this.#free.take());
    }
    for (const each of full) this.#free.give(each);
    return store;
  }

  #openStores(heads: readonly Uint8Array[]): Shelf<Store> {
    const stores = heads.map((head) => Store.create(head, this.#tmpDir, this.#quota));
    this.#stores.push(...stores);
    // The emptiest store comes first, so that no head overflows while another has room.
    return new Shelf(stores, (a, b) => b.length - a.length);
  }

  async #closeStoresExcept(runs: readonly Run[]): Promise<void> {
    const needed = new Set(runs.map(({ store }) => store));
    await Promise.all(this.#stores.map((store) => needed.has(store.handle) || store.closeAsync()));
  }
}
