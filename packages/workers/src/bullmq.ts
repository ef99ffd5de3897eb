export { Cluster } from './api/cluster.js';
export type { ClusterOptions } from './cluster/caller/options.js';
