import { SpillwayError } from '../base/errors.js';
import { formatSize } from '../base/options.js';

/** A bound on the spill files of all threads together. */
export interface DiskQuota {
  readonly most: number;
  /** Shared memory. */
  readonly used: BigInt64Array;
}

export function diskQuota(most: number): DiskQuota {
  return { most, used: new BigInt64Array(new SharedArrayBuffer(8)) };
}

/** Negative bytes give space back. */
export function charge({ most, used }: DiskQuota, bytes: number): void {
  if (Number(Atomics.add(used, 0, BigInt(bytes))) + bytes <= most || bytes <= 0) return;
  const message = `The sort needs more than maxDisk (${formatSize(most)}): it has to hold every record before it can give the first. Raise maxDisk or memory, or set compression.`;
  throw new SpillwayError('SPILLWAY_LIMIT', message);
}
