// Runs the same planner as a local dataset, with the cluster as its executor.

import { SpillwayError } from '#core/base';
import type { DatasetHost, Placement } from '../../dataset/host.js';
import type { Plan } from '../../dataset/plan.js';
import { Calls } from '../../results/calls.js';
import type { Operation } from '../../runtime/operation.js';
import { ThreadPool } from '../../runtime/thread-pool.js';
import { ANY_WORK } from '../../worker/profiles.js';
import { replaceTasks } from '../named-tasks.js';
import { ClusterClient } from './client.js';
import { ClusterExecutor } from './cluster-executor.js';
import { checkClusterTask } from './cluster-task.js';
import type { ClusterOptions } from './options.js';

/** A connection to a cluster, and the calls that use it. */
export interface ClusterHost extends DatasetHost {
  readonly client: ClusterClient;
  close(options?: { cancel?: boolean | undefined }): Promise<void>;
}

export function clusterHost(options: ClusterOptions): ClusterHost {
  const client = new ClusterClient(options);
  // Its thread starts only for the last merge of a sorted `produce`, and for parts outside the shared folder.
  const calls = new Calls('cluster', new ThreadPool(1, ANY_WORK));
  const running = new Set<Operation>();
  return {
    client,
    calls,
    threads: Number.MAX_SAFE_INTEGER,
    concurrency: 1,
    checkPlan,
    enter(operation, plan) {
      running.add(operation);
      operation.defer(() => running.delete(operation));
      return enter(client, operation, plan);
    },
    async close(how = {}) {
      await calls.close(how);
      // What is left are datasets that are being iterated, which go only as fast as their readers.
      for (const operation of running) {
        operation.fail(closedEarly());
        await operation.close();
      }
      await client.close();
    },
  };
}

function closedEarly(): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_CLOSED',
    'The cluster was closed before all rows had been read. Close it after the loop.',
  );
}

function checkPlan({ source, steps }: Plan): void {
  replaceTasks([source.settings.compression, 'task' in source && source.task], checkClusterTask);
  for (const step of steps) {
    replaceTasks({ ...step, right: undefined }, (task) => checkClusterTask(task, step.kind));
    if (step.kind === 'join') checkPlan(step.right);
  }
}

async function enter(client: ClusterClient, operation: Operation, { source }: Plan): Promise<Placement> {
  const { session, threads } = await client.enter(operation, source.settings.threads);
  return { executor: new ClusterExecutor(session, operation.executor), threads };
}
