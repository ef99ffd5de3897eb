import { runSplit } from '../execution/thread/run-split.js';
import { writePartFiles } from '../execution/thread/write-parts.js';
import { findByte } from '../files/input/byte-index.js';
import { runJob, runJobs } from '../jobs/job-steps.js';
import { produceToChannel, produceToComparedRuns, produceToRuns } from '../produce/produce-steps.js';
import { produceToStore } from '../produce/produce-to-store.js';
import { tearDownTasks } from '../runtime/teardown.js';
import { mergeCompared, mergeComparedRange, sortCompared } from '../sort-values/compare-steps.js';
import { sortBlocks } from '../sort-values/sort-blocks.js';
import { FILE_STEPS } from './file-steps.js';

/** Every step that a worker thread can do. */
export const ALL_STEPS = [
  ...FILE_STEPS,
  runJob,
  runJobs,
  tearDownTasks,
  produceToChannel,
  produceToRuns,
  produceToComparedRuns,
  produceToStore,
  sortBlocks,
  sortCompared,
  mergeCompared,
  mergeComparedRange,
  findByte,
  runSplit,
  writePartFiles,
] as const;
