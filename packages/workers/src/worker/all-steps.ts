import { mergeToPart } from '../external-sort/merge-steps.js';
import { runJob, runJobs } from '../jobs/job-steps.js';
import { produceToChannel, produceToRuns } from '../produce/produce-steps.js';
import { produceToStore } from '../produce/produce-to-store.js';
import { tearDownTasks } from '../runtime/teardown.js';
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
  produceToStore,
  sortBlocks,
  mergeToPart,
] as const;

export type AnyStep = (typeof ALL_STEPS)[number];
