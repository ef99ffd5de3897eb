// What the command and the tests may use. Users see only index.ts.

export * from '#core';
export { type ClusterOptions, Site } from './cluster/caller/site.js';
export { sortOnCluster } from './cluster/caller/sort.js';
export { serve } from './cluster/server/server.js';
export { Crew } from './pool/crew.js';
export { cpuQuota, defaultThreads } from './pool/default-threads.js';
export { Operation } from './pool/operation.js';
export type { SortProgress } from './sort/progress.js';
export type { ResultStats } from './sort/stats.js';
export { checkFile, Disorder } from './sort-file/check-file.js';
export { DirectInput } from './sort-file/input/inflow.js';
export type { AnyInput } from './sort-file/input/inputs.js';
export * from './sort-file/options.js';
export { type AnyOutput, DirectOutput, descriptorStream, ownDescriptor } from './sort-file/output/outputs.js';
export { sortFile } from './sort-file/sort-file.js';
export { version } from './version.js';
export { ANY_WORK } from './worker/all-steps.js';
export { ONE_FILE_SORT } from './worker/file-steps.js';
