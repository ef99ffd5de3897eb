import { mergeInTurn, mergeToFile, mergeToRun, mergeToSlot } from '../external-sort/merge-steps.js';
import { sortChunk } from '../external-sort/sort-chunk.js';
import { checkChunk } from '../sort-file/check-chunk.js';
import type { Trade } from './profiles.js';

export const fileSteps = { sortChunk, checkChunk, mergeToRun, mergeToFile, mergeInTurn, mergeToSlot };

/** For a process that sorts one set of files. Its threads load a fifth of the code, and its steps never wait. */
export const ONE_FILE_SORT: Trade = { steps: fileSteps, entry: 'file-worker.cjs', hasQueue: false };
