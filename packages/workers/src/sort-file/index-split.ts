// What a thread does with one split of a file for the command's -m.

import { Kernel } from '#core/kernel';
import { type MadeRuns, RunWriter, referToInput } from '#core/runs';
import { loadPlan, type RunsTarget } from '../external-sort/run-plan.js';
import { type ScanRequest, sortSplit } from '../external-sort/sort-split.js';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import { readerOf } from '../storage/bytes/split-bytes.js';

/** Makes runs that leave their records in the file, if the split is in order. Otherwise it sorts the split. */
export const indexSplit = defineRequest(
  'indexSplit',
  async (
    input: ScanRequest & RunsTarget & { blockSize: number },
    context: RequestContext,
  ): Promise<MadeRuns> => {
    const { content, scan, stores, blockSize } = input;
    if ('file' in content) {
      const settings = await loadPlan(input.plan, context);
      using kernel = Kernel.borrow();
      const stretch = { ...readerOf(content, context), path: content.file.name, start: content.start };
      const made = referToInput(kernel, stretch, scan, new RunWriter(kernel, stores, settings), blockSize);
      if (made) return made;
    }
    return sortSplit.run(input, context);
  },
);
