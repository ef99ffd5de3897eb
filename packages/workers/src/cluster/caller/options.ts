/** The options of a {@link Cluster}. */
export interface ClusterOptions {
  /**
   * A URL such as `redis://:password@host:6379/0`, the options of ioredis, or an ioredis client or Cluster, whose
   * settings are copied.
   */
  connection: string | object;
  /** Where this machine mounts the folder that all workers share. */
  sharedDir: string;
  /** This machine's copy of the workers' tasks folder. Default: tasks have the same paths on all machines. */
  tasksDir?: string | undefined;
  /** The BullMQ queue that the workers serve. Default: `'spillway'`. */
  queue?: string | undefined;
}
