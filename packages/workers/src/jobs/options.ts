import { badOption, checkCount } from '#core/base';
import { checkWorkOptions, WORK_OPTIONS, type WorkOptions, type WorkSettings } from '../runtime/options.js';

/** The options of {@link run}, which `map` applies to each of its jobs. */
export interface RunOptions<Input = unknown> extends WorkOptions<[value: unknown, input: Input]> {
  /** Of the jobs that wait, one with a higher priority starts first. Default: 0. */
  priority?: number;
  /** The milliseconds that one try may take, from when its function is called. Default: no limit. */
  timeout?: number;
  /** How many more tries a job gets after it throws, times out or loses its thread. Default: 0. */
  retries?: number;
}

export const RUN_OPTIONS = ['priority', 'timeout', 'retries', ...WORK_OPTIONS] as const;

export interface JobSettings extends WorkSettings<[value: unknown, input: unknown]> {
  readonly priority: number;
  readonly timeout: number;
  readonly retries: number;
  readonly wantsProgress: boolean;
}

export function checkJobOptions<Input>(options: RunOptions<Input>, poolSize: number): JobSettings {
  const { priority = 0, timeout = Infinity, retries = 0 } = options;
  if (!Number.isFinite(priority)) throw badOption('priority', 'a number', priority);
  if (typeof timeout !== 'number' || !(timeout > 0))
    throw badOption('timeout', 'milliseconds above 0', timeout);
  return {
    ...checkWorkOptions(options as RunOptions, poolSize),
    priority,
    timeout,
    retries: checkCount('retries', retries),
    wantsProgress: options.onProgress !== undefined,
  };
}
