import type { ClusterOptions } from '#workers';
import { usageError } from '../terminal/messages.js';
import type { Flags } from './flags.js';

/** The cluster that the flags name. A URL in the environment keeps its password out of the list of processes. */
export function clusterOptions(flags: Flags): ClusterOptions {
  const connection = flags.only('redis') ?? process.env.SPILLWAY_REDIS;
  const sharedDir = flags.only('shared-dir');
  if (connection === undefined || sharedDir === undefined)
    throw usageError('A cluster needs both --redis URL and --shared-dir DIR');
  return { connection, sharedDir, queue: flags.only('queue') };
}
