// The kinds of worker thread. Each entry is a bundle in dist/, which scripts/bundle.js makes.

import type { WorkerProfile } from '../threads/thread-pool.js';

/** Threads that start with main.ts, and can do every request. */
export const ANY_WORK: WorkerProfile = { entry: 'worker.js', hasQueue: true };

/** Threads that start with file-main.ts, for a process that sorts one set of files. They load a fifth of the code. */
export const ONE_FILE_SORT: WorkerProfile = { entry: 'file-worker.cjs', hasQueue: false };
