// Sorts a SwapVec by fields. Threads read its blocks, take the keys and sort the values as they are encoded.

import type { Source } from '#core/base';
import { canShare, listOf, releaseList, type SharedList, SwapVec, shareList } from '#core/collections';
import { arenaSize, splitSize } from '../external-sort/sizes.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import type { SortSettings, ValueOrder } from './options.js';
import { sortBlocks } from './sort-blocks.js';
import { KeyedRuns } from './value-runs.js';

/** Keys and entries make small values take several times their size in an arena. */
const BYTES_PER_VALUE = 16;

export function canSortInThreads<T>(
  source: Source<T>,
  { keys, compare, codec }: SortSettings<T>,
): source is SwapVec<T> {
  const needsCaller = compare || codec || keys.some(({ field }) => typeof field === 'function');
  return source instanceof SwapVec && !needsCaller && canShare(listOf(source));
}

export function sortVec<T>(operation: Operation, vec: SwapVec<T>, settings: SortSettings<T>): Flow<T> {
  const list = listOf(vec);
  const shared = shareList(list);
  operation.defer(() => releaseList(shared));
  const runs = new KeyedRuns(operation, settings, list.shapes);
  const { set } = runs;
  const weightOf = ({ encodedSize, count }: SharedList['blocks'][number]): number =>
    encodedSize + count * BYTES_PER_VALUE;
  const total = shared.blocks.reduce((sum, block) => sum + weightOf(block), 0);
  const isInline = total <= set.budget.inlineBytes;
  const input = {
    keys: settings.keys as ValueOrder<unknown>['keys'],
    plan: set.plan,
    arena: { size: arenaSize(set.budget, total), maxRecords: Infinity },
  };

  return runs.flow<T, SharedList>(list.storage.codec, {
    async source(start) {
      let [first, done, started] = [0, 0, 0];
      for (const [index, block] of shared.blocks.entries()) {
        done += weightOf(block);
        if (done - started < splitSize(set.budget, total, started) && done < total) continue;
        await start({ ...shared, blocks: shared.blocks.slice(first, index + 1) });
        [first, started] = [index + 1, done];
        settings.onProgress({ phase: 'read', bytes: done, total });
      }
    },
    run: (part, { handles: stores }) => operation.run(sortBlocks, { ...input, part, stores }, { isInline }),
  });
}
