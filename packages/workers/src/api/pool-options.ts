import { type ResourceLimits, SHARE_ENV } from 'node:worker_threads';
import { badOption, checkCount, checkNames } from '#core/base';
import { defaultThreads } from '../runtime/default-threads.js';
import type { ThreadOptions } from '../threads/thread-pool.js';

/** The options of a {@link Pool}. */
export interface PoolOptions {
  /** How many threads work at once. Default: one for each core, within a container's CPU quota. */
  threads?: number | undefined;
  /** How many threads start with the pool, and stay however long they are idle. Default: 0. */
  minThreads?: number | undefined;
  /** The milliseconds after which an idle thread ends. Default: never. */
  idleTimeout?: number | undefined;
  /** How many calls of `run` may wait for a thread. One more rejects with `SPILLWAY_BUSY`. Default: no limit. */
  maxQueue?: number | undefined;
  /** How many async jobs one thread runs at once. Default: 1. */
  concurrency?: number | undefined;
  /** A thread is replaced after at most so many jobs. Default: never. */
  maxJobsPerThread?: number | undefined;
  /** The whole `process.env` of each thread. Default: a copy of this thread's. */
  env?: NodeJS.Dict<string> | typeof SHARE_ENV | undefined;
  /** Added to each thread's `process.argv`. */
  argv?: readonly string[] | undefined;
  /** Node's flags for each thread. Default: those of the process. */
  execArgv?: readonly string[] | undefined;
  /** Node's limits for the heap and stack of each thread. Default: those of the process. */
  resourceLimits?: ResourceLimits | undefined;
}

const NAMES = [
  ...['threads', 'minThreads', 'idleTimeout', 'maxQueue', 'concurrency', 'maxJobsPerThread'],
  ...['env', 'argv', 'execArgv', 'resourceLimits'],
];
/** Each job that runs at once takes a word of shared memory and, in a `map`, a channel. */
const MOST_CONCURRENCY = 10_000;

export function checkPoolOptions(
  options: PoolOptions,
): ThreadOptions & { threads: number; maxQueue: number } {
  checkNames('Pool', options, NAMES);
  const { minThreads = 0, idleTimeout = Infinity, concurrency = 1, resourceLimits = {}, env } = options;
  const { threads = Math.max(defaultThreads(), checkCount('minThreads', minThreads)) } = options;
  if (checkCount('minThreads', minThreads) > checkCount('threads', threads, 1))
    throw badOption('minThreads', `at most threads, which is ${threads}`, minThreads);
  if (typeof idleTimeout !== 'number' || !(idleTimeout >= 0))
    throw badOption('idleTimeout', 'milliseconds from 0', idleTimeout);
  if (checkCount('concurrency', concurrency, 1) > MOST_CONCURRENCY)
    throw badOption('concurrency', `at most ${MOST_CONCURRENCY}`, concurrency);
  if (typeof resourceLimits !== 'object') throw badOption('resourceLimits', 'an object', resourceLimits);
  if (env !== undefined && env !== SHARE_ENV && (typeof env !== 'object' || !env || Array.isArray(env)))
    throw badOption('env', 'an object of strings', env);
  return {
    threads,
    minThreads,
    idleTimeout,
    concurrency,
    resourceLimits,
    maxQueue: checkLimit('maxQueue', options.maxQueue, 0),
    maxJobsPerThread: checkLimit('maxJobsPerThread', options.maxJobsPerThread, 1),
    env: typeof env === 'object' ? { ...env } : env,
    argv: checkStrings('argv', options.argv),
    execArgv: checkStrings('execArgv', options.execArgv),
  };
}

function checkLimit(name: string, value: number | undefined, least: number): number {
  return value === undefined || value === Infinity ? Infinity : checkCount(name, value, least);
}

function checkStrings(name: string, value: readonly string[] | undefined): string[] | undefined {
  if (value === undefined) return undefined;
  if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return [...value];
  throw badOption(name, 'an array of strings', value);
}
