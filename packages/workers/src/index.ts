export {
  type By,
  type ErrorCode,
  type Key,
  type KeyOptions,
  type KeyType,
  type Size,
  SpillwayError,
} from '#core';
export { sortFile } from './pool/shared-pool.js';
export type { SortProgress } from './sort/options.js';
export type { SortStats, SortWarning } from './sort/stats.js';
export type { FileInput } from './sort-file/input/inputs.js';
export type { Format, SortFileOptions } from './sort-file/options.js';
export type { FileOutput } from './sort-file/output/outputs.js';
