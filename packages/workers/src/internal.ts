// What the command and the tests may use. Users see only index.ts.

export * from '#core';
export { type ClusterOptions, Site } from './cluster/caller/site.js';
export { sortOnCluster } from './cluster/caller/sort.js';
export { serve } from './cluster/server/server.js';
export { Crew } from './pool/crew.js';
export { Operation } from './pool/operation.js';
export type { SortProgress } from './sort/progress.js';
export type { ResultStats } from './sort/stats.js';
export { checkFile, Disorder } from './sort-file/check-file.js';
export type { FileInput } from './sort-file/input/inputs.js';
export * from './sort-file/options.js';
export { descriptorStream } from './sort-file/output/outputs.js';
export { sortFile } from './sort-file/sort-file.js';
export { version } from './version.js';
