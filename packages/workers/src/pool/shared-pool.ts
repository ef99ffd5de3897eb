// The top-level functions. They share pools that start when needed and never keep the process alive.

import { availableParallelism } from 'node:os';
import type { SortStats } from '../sort/stats.js';
import type { FileInput } from '../sort-file/input/inputs.js';
import type { SortFileOptions } from '../sort-file/options.js';
import type { FileOutput } from '../sort-file/output/outputs.js';
import { Pool } from './pool.js';

const pools = new Map<number, Pool>();

/** Calls share one pool with a thread for each core, unless they ask for more threads than that. */
function poolFor(options: { threads?: number } | undefined): Pool {
  const asked = Number.isSafeInteger(options?.threads) ? (options?.threads as number) : 0;
  const threads = Math.max(asked, availableParallelism());
  const pool = pools.get(threads) ?? new Pool({ threads });
  pools.set(threads, pool);
  return pool;
}

/**
 * Sorts one or more files or streams into one, within a fixed budget of memory. Only the keys are parsed, and
 * each record is written as it was read. An output path appears whole or not at all, and may be an input.
 */
export function sortFile(
  input: FileInput | readonly FileInput[],
  output: FileOutput,
  options?: SortFileOptions,
): Promise<SortStats> {
  return poolFor(options).sortFile(input, output, options);
}
