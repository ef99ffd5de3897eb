// Merges sources that are sorted already, on the calling thread. Values are handed on as they are.

import { type Source, SpillwayError, show } from '#core/base';
import { KeyTally, type SortWarning } from '#core/formats';
import { Kernel } from '#core/kernel';
import { compareRules, HeapMerge, type Keyed, KeyMaker, type MergeRules } from '#core/sort';
import { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import { loadCompare, loadKeys, type ValueOrder } from './options.js';

/** A source is read one value ahead at first, and further the more has been taken from it. */
const MOST_AHEAD = 256;

/** How values are compared. An `Item` is a value with whatever that needs. */
interface Ordering<T, Item> {
  readonly rules: MergeRules<Item>;
  wrap(values: T[]): Item[];
  unwrap(item: Item): T;
}

export function mergeValues<T>(
  operation: Operation,
  sources: readonly Source<T>[],
  order: ValueOrder<T>,
): Flow<T> {
  const feeds = sources.map((source) => new Feed(source, operation));
  let warnings: SortWarning[] = [];

  async function* batches(): AsyncGenerator<T[]> {
    const { compare, reverse, unique, limit, strict } = order;
    if (compare) {
      const rules = compareRules({ compare: await loadCompare(compare, reverse), unique, limit });
      return yield* interleave(feeds, { rules, wrap: (values) => values, unwrap: (value) => value });
    }
    const keys = await loadKeys(order.keys);
    using kernel = Kernel.borrow();
    const maker = new KeyMaker(kernel, keys);
    const tallied = (): KeyTally => {
      const tally = new KeyTally(keys, strict);
      tally.add(maker.findings, 0);
      return tally;
    };
    const rules: MergeRules<Keyed<T>> = {
      compare: (a, b) => (a.key < b.key ? -1 : a.key === b.key ? 0 : 1),
      repeats: (previous, item) => unique && item.mayBeDuplicate && previous.key === item.key,
      limit,
    };
    const wrap = (values: T[]): Keyed<T>[] => {
      const keyed = maker.keyed(values);
      if (strict) tallied();
      return keyed;
    };
    yield* interleave(feeds, { rules, wrap, unwrap: ({ value }) => value });
    warnings = tallied().conclude();
  }
  return { batches: batches(), stats: () => ({ bytes: 0, runs: sources.length, spilledBytes: 0, warnings }) };
}

async function* interleave<T, Item>(
  feeds: readonly Feed<T>[],
  { rules, wrap, unwrap }: Ordering<T, Item>,
): AsyncGenerator<T[]> {
  const merge = new HeapMerge(feeds.length, rules);
  const states = feeds.map((feed) => ({ feed, taken: 0, last: undefined as Item | undefined }));
  for (let source = merge.hungry; source !== undefined; source = merge.hungry) {
    const state = states[source] as (typeof states)[number];
    const items = wrap(await state.feed.take(Math.min(1 + Math.floor(state.taken / 2), MOST_AHEAD)));
    for (const item of items) {
      if (state.taken++ > 0 && rules.compare(state.last as Item, item) > 0) {
        const place = `Source ${source + 1} (sources[${source}]) of merge is out of order at its value ${state.taken}`;
        const pair = `${show(unwrap(item))} follows ${show(unwrap(state.last as Item))}`;
        throw new SpillwayError(
          'SPILLWAY_INPUT',
          `${place}: ${pair}. Sort it by the same keys first, or use sort().`,
        );
      }
      state.last = item;
    }
    merge.feed(items);
    const merged: Item[] = [];
    merge.drain(merged);
    yield merged.map(unwrap);
  }
}
