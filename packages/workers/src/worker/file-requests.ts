import { mergeInTurn, mergeToFile, mergeToRun, mergeToStore } from '../external-sort/merge-requests.js';
import { sortSplit } from '../external-sort/sort-split.js';
import { checkSplit } from '../sort-file/check-split.js';
import { indexSplit } from '../sort-file/index-split.js';

/** The requests that sorting or checking a file takes. */
export const FILE_REQUESTS = [
  sortSplit,
  indexSplit,
  checkSplit,
  mergeToRun,
  mergeToFile,
  mergeInTurn,
  mergeToStore,
] as const;
