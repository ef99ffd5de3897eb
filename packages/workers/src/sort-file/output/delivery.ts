// The three ways in which merged records reach a sink.

import { NO_LIMIT } from '#core';
import {
  mergeIntoFile,
  mergeIntoSequence,
  mergeIntoSlots,
  slotMergeMemory,
  turnMergeMemory,
} from '../../sort/final-merge.js';
import type { RunSet } from '../../sort/run-set.js';
import type { Settings } from '../options.js';
import type { Sink } from './sink.js';

export interface Delivery {
  readonly way: 'by position' | 'in turn' | 'through slots';
  /** What the blocks of the runs may take in the merge. */
  memory(set: RunSet): number;
  /** `start` is what the sink has been given so far. Returns the number of records. */
  deliver(set: RunSet, start: number, onWritten: (bytes: number) => void): Promise<number>;
}

/** Threads write the output themselves if they can. Otherwise it passes through this thread. */
export function deliveryTo(sink: Sink, { unique, limit }: Settings): Delivery {
  const { file, sequence } = sink;
  if (file && !unique && limit === NO_LIMIT) {
    return {
      way: 'by position',
      memory: ({ budget }) => budget.laneMemory,
      deliver: (set, start, onWritten) => mergeIntoFile(set, file, start, onWritten),
    };
  }
  if (sequence && limit === NO_LIMIT) {
    return {
      way: 'in turn',
      memory: turnMergeMemory,
      deliver: (set, _, onWritten) => mergeIntoSequence(set, sequence, onWritten),
    };
  }
  return {
    way: 'through slots',
    memory: slotMergeMemory,
    deliver: (set, _, onWritten) => copySlots(set, sink, onWritten),
  };
}

async function copySlots(set: RunSet, sink: Sink, onWritten: (bytes: number) => void): Promise<number> {
  let records = 0;
  for await (const { pieces, count } of mergeIntoSlots(set)) {
    for (const piece of pieces) await sink.write(piece).then(() => onWritten(piece.length));
    records += count;
  }
  return records;
}
