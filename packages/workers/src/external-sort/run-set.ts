import { NO_BYTES } from '#core/base';
import type { DiskQuota, Store, StoreHandle } from '#core/blocks';
import { type Cut, type MergeLimits, planPass, type Run, storesFrom } from '#core/runs';
import type { Operation } from '../runtime/operation.js';
import { ResourcePool } from '../runtime/resource-pool.js';
import type { Budget } from './budget.js';
import { mergeToRun } from './merge-steps.js';
import type { RunPlan } from './run-plan.js';
import { SpillSet } from './spill-set.js';

/** Runs that fill a smaller share of the shared memory say too little about the rest of the input. */
const LEAST_SAMPLE = 1 / 16;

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
  readonly #spillSets: SpillSet[] = [];
  #free: ResourcePool<SpillSet>;
  #largestWrite = 0;
  #skipsMemory = false;

  constructor(operation: Operation, budget: Budget, plan: RunPlan, tmpDir: string, quota?: DiskQuota) {
    const { threads, resident, slots, slotSize } = budget;
    this.operation = operation;
    this.budget = budget;
    this.plan = plan;
    this.#tmpDir = tmpDir;
    this.#quota = quota;
    const pieces = operation.borrowShared([
      ...Array(threads).fill(resident / threads),
      ...Array(slots).fill(slotSize),
    ]);
    this.slots = pieces.slice(threads);
    this.#free = this.#openSpillSets(pieces.slice(0, threads), budget.storesPerThread);
    operation.defer(() => this.#closeStoresExcept([]));
  }

  get spilledBytes(): number {
    return this.#stores.reduce((total, store) => total + store.spilledBytes, 0);
  }

  get payloadBytes(): number {
    return this.runs.reduce((total, run) => total + run.payloadBytes, 0);
  }

  get records(): number {
    return this.runs.reduce((total, run) => total + run.count, 0);
  }

  get hasFreeThread(): boolean {
    return !this.#free.isEmpty;
  }

  /** Whether the runs are so small that merging them is not worth a thread. */
  get isSmall(): boolean {
    return this.payloadBytes <= this.budget.inlineBytes;
  }

  /**
   * Waits for a spill set that no step is using, and starts `write` with its stores. The result is wrapped, since the
   * caller goes on as soon as the step has started. Only steps that are sure to end by themselves may set
   * `waitsForRoom`.
   */
  async startWriting<T extends { runs: Run[] }>(
    write: (stores: readonly StoreHandle[]) => Promise<T>,
    { waitsForRoom = false } = {},
  ): Promise<{ result: Promise<T> }> {
    const free = this.#free;
    const spillSet = await (waitsForRoom ? this.#takeWithRoom() : this.operation.until(free.take()));
    if (this.#skipsMemory) for (const store of spillSet.stores) store.skipHead();
    const before = spillSet.length;
    const result = write(spillSet.handles).then((output) => {
      this.#largestWrite = Math.max(this.#largestWrite, spillSet.length - before);
      free.give(spillSet);
      // A handle that has been to another thread comes back as a copy.
      return {
        ...output,
        runs: output.runs.map((run) => (run.stores[0]?.path ? run : { ...run, stores: spillSet.handles })),
      };
    });
    return { result: this.operation.watch(result) };
  }

  add(runs: readonly Run[]): void {
    for (const run of runs) this.runs.push(run);
    this.made += runs.length;
  }

  /**
   * Tells what `share` of the input the runs so far stand for. If at that rate they will outgrow the shared memory, the
   * next go straight to spill files: the system provides fresh memory more slowly than it takes writes.
   */
  extrapolate(share: number): void {
    if (this.#skipsMemory || this.budget.resident === 0) return;
    const stored = this.runs.reduce((total, run) => total + run.fences.end, 0);
    this.#skipsMemory = stored > this.budget.resident * Math.max(share, LEAST_SAMPLE);
  }

  /** Merges runs into longer ones, until the `last` merge can take them all. */
  async mergePasses(last: MergeLimits, onProgress: (bytes: number, total: number) => void): Promise<void> {
    const { operation, plan, budget } = this;
    const nextPass = (): Run[][] | undefined =>
      planPass(this.runs, budget.threadMemory, budget.threads, last);
    for (let groups = nextPass(); groups; groups = nextPass()) {
      // Each pass writes files of its own, so that the disk of the one before can be freed.
      if (!this.#hasMemoryForCopy) this.#free = this.#openSpillSets(Array(budget.threads).fill(NO_BYTES), 1);
      const total = groups
        .flatMap((runs) => (runs.length > 1 ? runs : []))
        .reduce((sum, run) => sum + run.payloadBytes, 0);
      let done = 0;
      const merge = async (runs: Run[], stores: readonly StoreHandle[]): Promise<{ runs: Run[] }> => {
        const merged = await operation.run(mergeToRun, { runs, plan, stores }, { isInline: this.isSmall });
        for (const run of runs) done += run.payloadBytes;
        onProgress(done, total);
        return { runs: [merged] };
      };
      const results: ({ runs: Run[] } | Promise<{ runs: Run[] }>)[] = [];
      for (const runs of groups) {
        results.push(
          runs.length === 1 ? { runs } : (await this.startWriting((stores) => merge(runs, stores))).result,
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

  get #hasMemoryForCopy(): boolean {
    const size = this.runs.reduce((total, run) => total + run.fences.end, 0);
    return this.#spillSets.every((spillSet) => spillSet.hasMemoryFor(size));
  }

  get #stores(): Store[] {
    return this.#spillSets.flatMap(({ stores }) => stores);
  }

  /**
   * A spill set whose shared memory is full would spill input that fits the budget. So this waits for a set that
   * still has room.
   */
  async #takeWithRoom(): Promise<SpillSet> {
    const hasRoom = (spillSet: SpillSet): boolean => spillSet.hasMemoryFor(this.#largestWrite);
    const full: SpillSet[] = [];
    let spillSet = await this.operation.until(this.#free.take());
    while (!hasRoom(spillSet) && this.#spillSets.some(hasRoom)) {
      full.push(spillSet);
      spillSet = await this.operation.until(this.#free.take());
    }
    for (const each of full) this.#free.give(each);
    return spillSet;
  }

  #openSpillSets(heads: readonly Uint8Array[], storesEach: number): ResourcePool<SpillSet> {
    const spillSets = heads.map((head) => new SpillSet(head, storesEach, this.#tmpDir, this.#quota));
    this.#spillSets.push(...spillSets);
    // The emptiest spill set is lent first, so that none spills while another has shared memory left.
    return new ResourcePool(spillSets, (a, b) => b.length - a.length);
  }

  async #closeStoresExcept(handles: readonly StoreHandle[]): Promise<void> {
    const needed = new Set(handles);
    await Promise.all(this.#stores.map((store) => needed.has(store.handle) || store.closeAsync()));
  }
}
