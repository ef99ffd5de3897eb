import { mergeInTurn, mergeToFile, mergeToRun, mergeToStore } from '../external-sort/merge-steps.js';
import { sortChunk } from '../external-sort/sort-chunk.js';
import { checkChunk } from '../sort-file/check-chunk.js';
import { indexChunk } from '../sort-file/index-chunk.js';

/** The steps that sorting or checking a file takes. */
export const FILE_STEPS = [
  sortChunk,
  indexChunk,
  checkChunk,
  mergeToRun,
  mergeToFile,
  mergeInTurn,
  mergeToStore,
] as const;
