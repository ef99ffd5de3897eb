// Runs the same planner as a local dataset, with the cluster as its executor.

import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { MiB, SpillwayError } from '#core/base';
import { statIfExists } from '#core/io';
import type { DatasetHost, Placement } from '../../dataset/host.js';
import type { Plan } from '../../dataset/plan.js';
import { type Budget, planClusterBudget, type Workload } from '../../external-sort/budget.js';
import { Calls } from '../../results/calls.js';
import type { Operation } from '../../runtime/operation.js';
import { ThreadPool } from '../../runtime/thread-pool.js';
import { ANY_WORK } from '../../worker/profiles.js';
import { replaceTasks } from '../named-tasks.js';
import { ClusterClient, type ClusterOptions } from './client.js';
import { ClusterExecutor } from './cluster-executor.js';
import { checkClusterTask } from './cluster-task.js';
import type { Session } from './session.js';

/** A piece costs a file and a trip through Redis, so it takes this many times as long as on a pool. */
const PIECE_SCALE = 10;
/** The least that is worth that cost, of a piece that calls no function. */
const SMALL_PIECE = 8 * MiB;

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
    replaceTasks({ ...step, right: undefined }, checkClusterTask);
    if (step.kind === 'join') checkPlan(step.right);
  }
}

async function enter(client: ClusterClient, operation: Operation, { source }: Plan): Promise<Placement> {
  const { session, threads } = await client.enter(operation, source.settings.threads);
  const executor = new ClusterExecutor(session, operation.executor);
  const remote = {
    spilledBytes: () => executor.files.spilledBytes,
    scratchFor: (path: string) => scratchFor(session, path),
  };
  return { executor, threads, planBudget, remote };
}

/** The output of a piece is a file, so its size is bounded by a worker's memory and not by the caller's. */
function planBudget(workload: Workload): Budget {
  const budget = planClusterBudget(workload);
  return {
    ...budget,
    slotSize: budget.threadMemory,
    inlineBytes: Math.min(SMALL_PIECE, workload.memory / 4),
    pieceScale: PIECE_SCALE,
  };
}

/** Parts are made in the session's folder if a rename can publish them. They then go with it if the caller is killed. */
function scratchFor({ shared, folder }: Session, path: string): string | undefined {
  const place = statIfExists(path) ? path : dirname(path);
  const isShared =
    statIfExists(place)?.dev === statSync(folder.path).dev && shared.nameOf(place) !== undefined;
  return isShared ? folder.path : undefined;
}
