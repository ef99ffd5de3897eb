// How the planner of datasets is to use a cluster.

import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { MiB } from '#core/base';
import { statIfExists } from '#core/io';
import type { Placement } from '../../dataset/host.js';
import { type Budget, planClusterBudget, type Workload } from '../../external-sort/budget.js';
import type { ClusterExecutor } from './cluster-executor.js';
import type { Session } from './session.js';

/** A piece costs a file and a trip through Redis, so it takes this many times as long as on a pool. */
const PIECE_SCALE = 10;
/** The least that is worth that cost, of a piece that calls no function. */
const SMALL_PIECE = 8 * MiB;

export function clusterPlacement(session: Session, executor: ClusterExecutor, threads: number): Placement {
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
