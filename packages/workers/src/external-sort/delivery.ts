// The three ways in which merged records reach a sink.

import type { MergeLimits } from '#core/runs';
import { NO_LIMIT } from '#core/sort';
import type { Sink } from '../files/output/sink.js';
import {
  mergeIntoFile,
  mergeIntoSequence,
  mergeIntoSlots,
  slotMergeLimits,
  turnMergeLimits,
} from './final-merge.js';
import type { RunPlan } from './run-plan.js';
import type { RunSet } from './run-set.js';

interface Delivery {
  readonly way: 'by position' | 'in turn' | 'through slots';
  limits(set: RunSet): MergeLimits;
  /** `start` is what the sink has been given so far. Returns the number of records. */
  deliver(set: RunSet, start: number, onWritten: (bytes: number) => void): Promise<number>;
}

/** Threads write the output themselves if they can. Otherwise it passes through this thread. */
export function deliveryTo(sink: Sink, { unique, limit }: Pick<RunPlan, 'unique' | 'limit'>): Delivery {
  const { file, sequence } = sink;
  if (file && !unique && limit === NO_LIMIT) {
    return {
      way: 'by position',
      limits: ({ budget }) => ({ memory: budget.threadMemory, runs: Infinity }),
      deliver: (set, start, onWritten) =>
        mergeIntoFile(set, file, start, (length) => {
          sink.skip?.(length);
          onWritten(length);
        }),
    };
  }
  if (sequence && limit === NO_LIMIT) {
    return {
      way: 'in turn',
      limits: turnMergeLimits,
      deliver: (set, _, onWritten) => mergeIntoSequence(set, sequence, onWritten),
    };
  }
  return {
    way: 'through slots',
    limits: slotMergeLimits,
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
