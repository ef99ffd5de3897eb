import { mergeInTurn, mergeToFile, mergeToRun, mergeToStore } from '../external-sort/merge-requests.js';
import { sortChunk } from '../external-sort/sort-split.js';
import { checkChunk } from '../sort-file/check-split.js';
import { indexChunk } from '../sort-file/index-split.js';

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
