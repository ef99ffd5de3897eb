export type { ClusterOptions } from './caller/site.js';
export { Cluster } from './cluster.js';
