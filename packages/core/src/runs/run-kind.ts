import type { NumbersLayout } from '../formats/layout.js';
import { loadLayout } from '../formats/layout.js';
import type { KernelExports } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';
import { keyAt } from './record.js';

/** What differs between runs of records and runs of bare numbers. */
export interface RunKind
  extends Pick<
    KernelExports,
    'sortArena' | 'gather' | 'seek' | 'payloadBetween' | 'startMerge' | 'merge' | 'nextSource'
  > {
  keyAt(bytes: Buffer, record: number): Buffer;
  /** The key of a fence before `next`, given the key before it. */
  separator(previous: Uint8Array, next: Buffer): Buffer;
}

export const BARE_KEY = 8;

export function runKind(kernel: Kernel, numbers: NumbersLayout | undefined): RunKind {
  const { call } = kernel;
  if (!numbers) return { ...call, keyAt, separator };
  loadLayout(kernel, numbers);
  return {
    sortArena: call.sortNumbers,
    gather: call.gatherNumbers,
    seek: call.seekNumber,
    payloadBetween: call.payloadOfNumbers,
    startMerge: call.startNumbers,
    merge: call.mergeNumbers,
    nextSource: call.nextOfNumbers,
    keyAt: (bytes, record) => Buffer.from(bytes.subarray(record, record + BARE_KEY)).swap64(),
    separator: (_, next) => next,
  };
}

/** The shortest start of `next` that is above `previous`, or all of it if the two are equal. */
function separator(previous: Uint8Array, next: Buffer): Buffer {
  const STRIDE = 256;
  const most = Math.min(previous.length, next.length);
  let shared = 0;
  while (
    shared + STRIDE <= most &&
    next.compare(previous, shared, shared + STRIDE, shared, shared + STRIDE) === 0
  )
    shared += STRIDE;
  while (shared < most && previous[shared] === next[shared]) shared++;
  return next.subarray(0, shared + 1);
}
