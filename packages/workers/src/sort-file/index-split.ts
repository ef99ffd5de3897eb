// What a thread does with one chunk of a file for the command's -m.

import type { StoreHandle } from '#core/blocks';
import { Kernel } from '#core/kernel';
import { type MadeRuns, RunWriter, referToInput } from '#core/runs';
import { loadPlan, type RunPlan } from '../external-sort/run-plan.js';
import { type ChunkInput, sortChunk } from '../external-sort/sort-split.js';
import { readerOf } from '../files/split-bytes.js';
import { defineStep, type StepContext } from '../runtime/request.js';

/** Makes runs that leave their records in the file, if the chunk is in order. Otherwise it sorts the chunk. */
export const indexChunk = defineStep(
  'indexChunk',
  async (
    input: ChunkInput & { plan: RunPlan; stores: readonly StoreHandle[]; blockSize: number },
    context: StepContext,
  ): Promise<MadeRuns> => {
    const { content, scan, stores, blockSize } = input;
    if ('file' in content) {
      const settings = await loadPlan(input.plan, context);
      using kernel = Kernel.borrow();
      const stretch = { ...readerOf(content, context), path: content.file.name, start: content.start };
      const made = referToInput(kernel, stretch, scan, new RunWriter(kernel, stores, settings), blockSize);
      if (made) return made;
    }
    return sortChunk.run(input, context);
  },
);
