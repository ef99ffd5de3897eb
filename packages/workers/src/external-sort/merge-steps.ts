// The steps that merge runs, one for each kind of destination.

import { copyShared, KiB } from '#core/base';
import { type Extent, Store, type StoreHandle, sealBlock } from '#core/blocks';
import { type FileHandle, writeAt, writeNext } from '#core/io';
import { Kernel } from '#core/kernel';
import { type Bookmark, Merger, mergeRuns, type Range, type Run } from '#core/runs';
import { defineStep, type StepContext } from '../runtime/step.js';
import { loadPlan, type RunPlan } from './run-plan.js';
import { isDue, passOn, type WriteTicket, waitFor } from './write-ticket.js';

/** Small enough to be written while it is still in the processor's cache. */
const WRITE_SIZE = 512 * KiB;

export interface MergeInput {
  readonly runs: readonly Run[];
  readonly plan: RunPlan;
}

/** Makes one run of several. */
export const mergeToRun = defineStep(
  'mergeToRun',
  async (input: MergeInput & { stores: readonly StoreHandle[] }, context: StepContext): Promise<Run> => {
    return mergeRuns(input.runs, input.stores, await loadPlan(input.plan, context));
  },
);

/** Writes the payloads of a range to their place in a file, whose first record is at `start`. Returns their size. */
export const mergeToFile = defineStep(
  'mergeToFile',
  async (
    input: MergeInput & { range: Range; file: FileHandle; start: number },
    context: StepContext,
  ): Promise<number> => {
    const { runs, range, file, start } = input;
    const settings = await loadPlan(input.plan, context);
    using kernel = Kernel.borrow();
    const merger = new Merger(kernel, runs, { ...settings, blockSize: WRITE_SIZE, range, withKeys: false });
    let written = 0;
    for (let block = merger.next(); block.length > 0; block = merger.next()) {
      writeAt(file, block, start + merger.payloadBefore + written);
      written += block.length;
    }
    return written;
  },
);

/**
 * Writes the payloads of a range at a descriptor's own position, when the ranges before it have been written. Until
 * then it merges ahead, for up to `room` bytes.
 */
export const mergeInTurn = defineStep(
  'mergeInTurn',
  async (
    input: MergeInput & { range: Range; file: FileHandle; turn: WriteTicket; room: number },
    context: StepContext,
  ): Promise<{ bytes: number; count: number }> => {
    const { runs, range, file, turn, room } = input;
    const settings = await loadPlan(input.plan, context);
    using kernel = Kernel.borrow();
    const merger = new Merger(kernel, runs, { ...settings, blockSize: WRITE_SIZE, range, withKeys: false });
    const start = kernel.allocate(room + merger.largestBlock);
    let [held, bytes] = [0, 0];
    for (let length = -1; length !== 0; ) {
      length = merger.nextAt(start + held);
      held += length;
      if (length > 0 && held <= room && !isDue(turn)) continue;
      waitFor(turn, context);
      for (let done = 0; done < held; done += WRITE_SIZE)
        writeNext(file, kernel.view(start + done, Math.min(WRITE_SIZE, held - done)));
      bytes += held;
      held = 0;
    }
    passOn(turn);
    return { bytes, count: merger.count };
  },
);

export interface SlotContent {
  /** Where each block in the slot ends. */
  readonly ends: readonly number[];
  /** The block that did not fit, which follows the slot's content. */
  readonly overflow?: Uint8Array;
  /** The number of records in the slot and the overflow together. */
  readonly count: number;
  /** Where to go on, if the range has not ended. */
  readonly bookmark: Bookmark | undefined;
}

/** Puts the payloads of a range into a slot of shared memory, as far as they fit. */
export const mergeToSlot = defineStep(
  'mergeToSlot',
  async (
    input: MergeInput & { range: Range; slot: Uint8Array },
    context: StepContext,
  ): Promise<SlotContent> => {
    const { runs, range, slot } = input;
    const settings = await loadPlan(input.plan, context);
    using kernel = Kernel.borrow();
    const merger = new Merger(kernel, runs, { ...settings, range, withKeys: false });
    const ends: number[] = [];
    let length = 0;
    let block = merger.next();
    for (; block.length > 0 && length + block.length <= slot.length; block = merger.next()) {
      copyShared(block, slot.subarray(length));
      length += block.length;
      ends.push(length);
    }
    const content = { ends, count: merger.count, bookmark: merger.bookmark() };
    return block.length > 0 ? { ...content, overflow: new Uint8Array(block) } : content;
  },
);

/** Writes the payloads of a range as blocks, for another machine to copy. It stops with the block that passes `most` bytes. */
export const mergeToPart = defineStep(
  'mergeToPart',
  async (
    input: MergeInput & { range: Range; store: StoreHandle; most: number },
    context: StepContext,
  ): Promise<{ blocks: Extent; payloadBefore: number } & Pick<SlotContent, 'count' | 'bookmark'>> => {
    const { runs, range, most } = input;
    const settings = await loadPlan(input.plan, context);
    using kernel = Kernel.borrow();
    const blockSize = most === Infinity ? WRITE_SIZE * 2 : settings.blockSize;
    const merger = new Merger(kernel, runs, { ...settings, blockSize, range, withKeys: false });
    const store = new Store(input.store);
    for (let length = 0; length <= most; ) {
      const block = merger.next();
      if (block.length === 0) break;
      for (const bytes of sealBlock(block)) store.write(bytes, store.length);
      length += block.length;
    }
    const { payloadBefore, count, largestBlock: largest } = merger;
    return {
      blocks: { start: 0, end: store.length, largest },
      payloadBefore,
      count,
      bookmark: merger.bookmark(),
    };
  },
);
