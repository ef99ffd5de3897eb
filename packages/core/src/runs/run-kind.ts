import type { NumbersLayout } from '../formats/layout.js';
import { loadLayout } from '../formats/layout.js';
import type { KernelExports } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';

/** What differs between runs of records and runs of bare numbers. */
export interface RunKind
  extends Pick<
    KernelExports,
    'sortArena' | 'gather' | 'seek' | 'payloadBetween' | 'startMerge' | 'merge' | 'nextSource'
  > {
  fence(): number;
}

export function runKind(kernel: Kernel, numbers: NumbersLayout | undefined): RunKind {
  const { call } = kernel;
  const { sortArena, gather, seek, payloadBetween, startMerge, merge, nextSource, fenceRecords } = call;
  if (!numbers)
    return { sortArena, gather, seek, payloadBetween, startMerge, merge, nextSource, fence: fenceRecords };
  loadLayout(kernel, numbers);
  return {
    sortArena: call.sortNumbers,
    gather: call.gatherNumbers,
    seek: call.seekNumber,
    payloadBetween: call.payloadOfNumbers,
    startMerge: call.startNumbers,
    merge: call.mergeNumbers,
    nextSource: call.nextOfNumbers,
    fence: call.fenceNumbers,
  };
}
