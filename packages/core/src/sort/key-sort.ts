import { NO_BYTES } from '../base/bytes.js';
import { KiB, MiB } from '../base/options.js';
import { Store } from '../blocks/store.js';
import { Decoder } from '../codec/codec.js';
import { Shapes } from '../codec/shapes.js';
import { KeyTally } from '../formats/key-tally.js';
import { Kernel } from '../kernel/kernel.js';
import type { ParsedKey } from '../keys/by.js';
import { Merger, mergeRuns } from '../runs/merger.js';
import { closeUnused, planPass } from '../runs/passes.js';
import type { Run } from '../runs/run.js';
import type { MadeRuns } from '../runs/run-maker.js';
import type { CompareSortSettings } from './compare-sort.js';
import type { KeyFunction } from './fields.js';
import { tallyValues, ValueRunMaker, type ValueRunPlan } from './value-run-maker.js';

interface KeySortSettings<T> extends Omit<CompareSortSettings<T>, 'compare'> {
  readonly keys: readonly ParsedKey<KeyFunction<T>>[];
  readonly strict: boolean;
}

const SMALLEST_ARENA = 64 * KiB;
/** The kernel's memory stays with the thread, so it is kept small. */
const LARGEST_ARENA = 16 * MiB;

/** An external sort by keys on one thread, in batches. Half the budget holds runs. */
export function* sortByKeys<T>(values: Iterable<T>, settings: KeySortSettings<T>): Generator<T[]> {
  const { memory, tmpDir, keys, strict, codec } = settings;
  const size = Math.min(Math.max(memory / 2, SMALLEST_ARENA), LARGEST_ARENA);
  const shapes = new Shapes();
  const plan = {
    ...settings,
    shapes,
    blockSize: Math.max(Math.floor(size / 512), KiB),
    arena: { size, maxRecords: Infinity },
    checkpoint() {},
  };
  const stores = [Store.createPrivate(memory / 2, tmpDir)];
  try {
    const made = makeRuns(values, stores[0] as Store, plan);
    const tally = new KeyTally(keys, strict);
    tallyValues(tally, made, 0);
    tally.conclude();

    let { runs } = made;
    for (let groups = planPass(runs, size, 1); groups; groups = planPass(runs, size, 1)) {
      const store = Store.create(NO_BYTES, tmpDir);
      stores.push(store);
      runs = groups.map((group) =>
        group.length > 1 ? mergeRuns(group, [store.handle], plan) : (group[0] as Run),
      );
      closeUnused(stores, runs);
    }

    using kernel = Kernel.borrow();
    const merger = new Merger(kernel, runs, { ...plan, withKeys: false });
    const decoder = new Decoder(codec, shapes);
    for (let block = merger.next(); block.length > 0; block = merger.next()) yield decoder.readAll(block);
  } finally {
    for (const store of stores) store.close();
  }
}

function makeRuns<T>(values: Iterable<T>, store: Store, plan: ValueRunPlan<T>): MadeRuns {
  using kernel = Kernel.borrow();
  const maker = new ValueRunMaker(kernel, [store.handle], plan);
  for (const value of values) maker.add(value);
  return maker.finish();
}
