// A chunk is the input of one step that makes runs.

import type { StoreHandle } from '#core/blocks';
import { inputOf, type ScanInput, type ScanSettings } from '#core/formats';
import { type FileHandle, readExactly } from '#core/io';
import { Kernel } from '#core/kernel';
import { type ArenaLimits, type MadeRuns, RunMaker } from '#core/runs';
import type { StepContext } from '../worker/context.js';
import { loadPlan, type RunPlan } from './run-plan.js';

/** Whole records: a stretch of a file, or shared memory. */
export type ChunkBytes =
  | { readonly file: FileHandle; readonly start: number; readonly length: number }
  | { readonly bytes: Uint8Array; readonly length: number };

export interface ChunkInput {
  readonly content: ChunkBytes;
  readonly scan: ScanSettings;
  readonly arena: ArenaLimits;
}

export function readerOf(content: ChunkBytes, context: StepContext): ScanInput {
  const read = (target: Uint8Array, offset: number): void => {
    context.checkpoint();
    if ('file' in content) readExactly(content.file, target, content.start + offset);
    else inputOf(content.bytes).read(target, offset);
  };
  return { length: content.length, read };
}

/** Sorts the chunk into one run, or into several if it does not fit the arena. */
export async function sortChunk(
  input: ChunkInput & { plan: RunPlan; stores: readonly StoreHandle[] },
  context: StepContext,
): Promise<MadeRuns> {
  const settings = await loadPlan(input.plan, context);
  using kernel = Kernel.borrow();
  const maker = new RunMaker(kernel, input.scan, input.arena, input.stores, settings);
  maker.add(readerOf(input.content, context));
  return maker.finish();
}
