// The options that every kind of sort has.

import { tmpdir } from 'node:os';
import { badOption, checkChoice, checkCount, checkMemory, checkType, MiB, type Size } from '#core';
import { NO_LIMIT, type RunPlan } from './run-plan.js';

/** How far a sort has come. */
export interface SortProgress {
  /** `read` makes sorted runs, `merge` is an extra pass over too many runs, `write` delivers the result. */
  readonly phase: 'read' | 'merge' | 'write';
  /** The bytes done in this phase. */
  readonly bytes: number;
  /** The bytes that the phase has in all. Unknown while a stream is read. */
  readonly total: number | undefined;
}

/** The options of everything that runs in a pool. */
export interface WorkOptions<Progress> {
  /** How many threads work on this call at once. Default: all of the pool's. */
  threads?: number;
  /** Aborting it stops the work, frees everything and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called on the calling thread. If it throws, the call fails. */
  onProgress?: (progress: Progress) => void;
}

/** The options of everything that may spill in a pool. */
export interface SpillOptions {
  /** The budget for all threads of this call together. Default: 256 MiB. */
  memory?: Size;
  /** The folder to spill to. Default: `os.tmpdir()`. */
  tmpDir?: string;
  /** How spilled blocks are compressed. Default: `'none'`. */
  compression?: RunPlan['compression'];
}

/** The options that shape a sorted result. */
export interface OrderOptions {
  /** Keep only the first of records with equal keys. Default: false. */
  unique?: boolean;
  /** Flip the direction of every key. Default: false. */
  reverse?: boolean;
  /** Give only the first so many records, without sorting the rest. Default: all. */
  limit?: number;
  /** Fail at a value that is not of its key's type, instead of sorting it last with a warning. Default: false. */
  strict?: boolean;
}

export const WORK_OPTIONS = ['threads', 'signal', 'onProgress'] as const;
export const SPILL_OPTIONS = ['memory', 'tmpDir', 'compression'] as const;
export const ORDER_OPTIONS = ['by', 'unique', 'reverse', 'limit', 'strict'] as const;

export interface WorkSettings<Progress> {
  readonly threads: number;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: (progress: Progress) => void;
}

export interface SpillSettings {
  readonly memory: number;
  readonly tmpDir: string;
  readonly compression: RunPlan['compression'];
}

export function checkWorkOptions<Progress>(
  options: WorkOptions<Progress>,
  poolSize: number,
): WorkSettings<Progress> {
  const { threads = poolSize, signal, onProgress } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw badOption('signal', 'an AbortSignal', signal);
  }
  return {
    threads: Math.min(checkCount('threads', threads, 1), poolSize),
    signal,
    onProgress: checkType('onProgress', onProgress, 'function') ?? (() => {}),
  };
}

export function checkSpillOptions(options: SpillOptions): SpillSettings {
  const { memory = 256 * MiB, tmpDir = tmpdir(), compression = 'none' } = options;
  return {
    memory: checkMemory(memory),
    tmpDir: checkType('tmpDir', tmpDir, 'string'),
    compression: checkChoice('compression', compression, ['none', 'lz4', 'gzip']),
  };
}

export function checkOrderOptions(options: OrderOptions): Required<OrderOptions> {
  const { unique = false, reverse = false, limit = Infinity, strict = false } = options;
  return {
    unique: checkType('unique', unique, 'boolean'),
    reverse: checkType('reverse', reverse, 'boolean'),
    limit: limit === Infinity ? NO_LIMIT : checkCount('limit', limit),
    strict: checkType('strict', strict, 'boolean'),
  };
}
