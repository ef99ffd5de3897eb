import { mergeToPart } from '../external-sort/merge-steps.js';
import { runJob, runJobs } from '../jobs/job-steps.js';
import { produceToChannel, produceToRuns } from '../produce/produce-steps.js';
import { sortBlocks } from '../sort-values/sort-blocks.js';
import { fileSteps } from './file-steps.js';
import type { Trade } from './profiles.js';

export const allSteps = {
  ...fileSteps,
  runJob,
  runJobs,
  produceToChannel,
  produceToRuns,
  sortBlocks,
  mergeToPart,
};

export const ANY_WORK: Trade = { steps: allSteps, entry: 'worker.js', hasQueue: true };
