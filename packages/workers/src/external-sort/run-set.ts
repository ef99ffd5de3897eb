import { NO_BYTES } from '#core/base';
import type { DiskQuota, Store, StoreHandle } from '#core/blocks';
import { type Cut, type MergeLimits, planPass, type Run, storesFrom } from '#core/runs';
import type { Operation } from '../runtime/operation.js';
import { Shelf } from '../runtime/resource-pool.js';
import type { Budget } from './budget.js';
import type { RunPlan } from './run-plan.js';
import { Lane } from './spill-set.js';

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
  readonly #lanes: Lane[] = [];
  #free: Shelf<Lane>;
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
    this.#free = this.#openLanes(pieces.slice(0, lanes), budget.storesPerLane);
    operation.defer(() => this.#closeStoresExcept([]));
  }

  get spilledBytes(): number {
    return this.#stores.reduce((total, store) => total + store.spilledBytes, 0);
  }

  get payloadBytes(): number {
    return this.runs.reduce((total, run) => total + run.payloadBytes, 0);
  }

  get hasFreeLane(): boolean {
    return !this.#free.isEmpty;
  }

  /** Whether the runs are so small that merging them is not worth a thread. */
  get isSmall(): boolean {
    return this.payloadBytes <= this.budget.inlineBytes;
  }

  /**
   * Waits for a free lane, and starts `write` with that lane's stores. The result is wrapped, since the caller
   * wants to go on as soon as the work has started. `waitsForRoom` is for steps that are sure to end by themselves.
   */
  async inLane<T extends { runs: Run[] }>(
    write: (stores: readonly StoreHandle[]) => Promise<T>,
    { waitsForRoom = false } = {},
  ): Promise<{ result: Promise<T> }> {
    const free = this.#free;
    const lane = await (waitsForRoom ? this.#takeWithRoom() : this.operation.until(free.take()));
    const before = lane.length;
    const result = write(lane.handles).then((output) => {
      this.#largestWrite = Math.max(this.#largestWrite, lane.length - before);
      free.give(lane);
      // A handle that has been to another thread comes back as a copy.
      return {
        ...output,
        runs: output.runs.map((run) => (run.stores[0]?.path ? run : { ...run, stores: lane.handles })),
      };
    });
    return { result: this.operation.watch(result) };
  }

  add(runs: readonly Run[]): void {
    for (const run of runs) this.runs.push(run);
    this.made += runs.length;
  }

  /** Merges runs into longer ones, until the `last` merge can take them all. */
  async reduce(last: MergeLimits, onProgress: (bytes: number, total: number) => void): Promise<void> {
    const { operation, plan, budget } = this;
    const nextPass = (): Run[][] | undefined => planPass(this.runs, budget.laneMemory, budget.lanes, last);
    for (let groups = nextPass(); groups; groups = nextPass()) {
      // Each pass writes files of its own, so that the disk of the one before can be freed.
      this.#free = this.#openLanes(Array(budget.lanes).fill(NO_BYTES), 1);
      const total = groups
        .flatMap((runs) => (runs.length > 1 ? runs : []))
        .reduce((sum, run) => sum + run.payloadBytes, 0);
      let done = 0;
      const merge = async (runs: Run[], stores: readonly StoreHandle[]): Promise<{ runs: Run[] }> => {
        const merged = await operation.run('mergeToRun', { runs, plan, stores }, { isInline: this.isSmall });
        for (const run of runs) done += run.payloadBytes;
        onProgress(done, total);
        return { runs: [merged] };
      };
      const results: ({ runs: Run[] } | Promise<{ runs: Run[] }>)[] = [];
      for (const runs of groups) {
        results.push(
          runs.length === 1 ? { runs } : (await this.inLane((stores) => merge(runs, stores))).result,
        );
      }
      this.runs = (await Promise.all(results)).flatMap(({ runs }) => runs);
      await this.release();
    }
  }

  /** Frees the stores that hold nothing from `cut` on. No step may be reading what comes before it. */
  release(cut?: Cut): Promise<void> {
    const needed = this.runs.flatMap((run, index) => storesFrom(run, cut?.blocks[index] ?? 0));
    return this.operation.watch(this.#closeStoresExcept(needed));
  }

  get #stores(): Store[] {
    return this.#lanes.flatMap(({ stores }) => stores);
  }

  /** A lane that has got ahead would spill input that fits. So it waits for a slower one that still has memory. */
  async #takeWithRoom(): Promise<Lane> {
    const hasRoom = (lane: Lane): boolean => lane.hasMemoryFor(this.#largestWrite);
    const full: Lane[] = [];
    let lane = await this.operation.until(this.#free.take());
    while (!hasRoom(lane) && this.#lanes.some(hasRoom)) {
      full.push(lane);
      lane = await this.operation.until(this.#free.take());
    }
    for (const each of full) this.#free.give(each);
    return lane;
  }

  #openLanes(heads: readonly Uint8Array[], storesEach: number): Shelf<Lane> {
    const lanes = heads.map((head) => new Lane(head, storesEach, this.#tmpDir, this.#quota));
    this.#lanes.push(...lanes);
    // The emptiest lane comes first, so that no head overflows while another has room.
    return new Shelf(lanes, (a, b) => b.length - a.length);
  }

  async #closeStoresExcept(handles: readonly StoreHandle[]): Promise<void> {
    const needed = new Set(handles);
    await Promise.all(this.#stores.map((store) => needed.has(store.handle) || store.closeAsync()));
  }
}
