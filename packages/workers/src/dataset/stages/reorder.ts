// The steps that put whole rows in another order: sort, distinct, shuffle, and the first half of mapGroups.

import { NEVER_DUPLICATE } from '#core/kernel';
import { recut } from '../../execution/pipelines/slot-cutter.js';
import { SortedRows } from '../../execution/pipelines/sorted-rows.js';
import type { Execution } from '../../execution/state/execution.js';
import type { KeyUse } from '../../execution/state/key-check.js';
import { canScan, findMatchingKeys, findSortKeys, identityKeys } from '../../rows/fields.js';
import type { RowKey, RunsOutput, Storage } from '../../rows/splits.js';
import type { PlanKey, PlanStep } from '../plan.js';
import type { NextStage, OpenStage } from './next-stage.js';
import { type Stage, withValues } from './stage.js';

export const KEYLESS: KeyUse = { outcome: 'taken for missing', needsFields: false, isStrict: false };

export function groupingUse({ settings }: Execution): KeyUse {
  return { outcome: 'taken for missing', needsFields: true, isStrict: settings.strict };
}

/** The output that stores a stage's rows under these keys. */
export function runsOf(
  stage: Stage,
  keys: readonly RowKey[],
  storage: Storage | undefined,
  scan: RunsOutput['scan'] = {},
): RunsOutput {
  return { kind: 'runs', keys, storage, scan, mayScan: canScan(stage, keys) };
}

export async function sort(
  next: NextStage,
  open: OpenStage,
  step: PlanStep & { kind: 'sort' },
  limit: number,
): Promise<Stage> {
  const sorted = new SortedRows(next, { unique: step.unique, limit });
  const stage = await sorted.open(open);
  const storage = { form: stage.form, hasOrigins: next.hasOrigins };
  const use = { outcome: 'sorted last', needsFields: false, isStrict: step.strict } as const;
  await sorted.gather(stage, runsOf(stage, findSortKeys(stage, step.keys), storage), use);
  return sorted.merged(stage, { kind: 'rows', storage });
}

export async function mapEachGroup(
  next: NextStage,
  open: OpenStage,
  { keys, task }: PlanStep & { kind: 'mapGroups' },
): Promise<Stage> {
  const sorted = new SortedRows({ ...next, feedsFunction: true });
  const stage = await sorted.open(open);
  const storage = { form: stage.form, hasOrigins: true };
  await sorted.gather(
    stage,
    runsOf(stage, findMatchingKeys(stage, keys), storage),
    groupingUse(next.execution),
  );
  return withValues(await sorted.merged(stage, { kind: 'mapGroups', storage, task }));
}

export function distinct(
  next: NextStage,
  open: OpenStage,
  by: readonly PlanKey[] | undefined,
): Promise<Stage> {
  const firsts: OpenStage = async (operation) => {
    const sorted = new SortedRows({ ...next, operation, feedsFunction: false }, { unique: true });
    const stage = await sorted.open(open);
    const storage = { form: stage.form, hasOrigins: next.hasOrigins, hasPositions: true };
    const keys = by ? findMatchingKeys(stage, by) : identityKeys(stage, next.execution.settings.isBytewise);
    // Rows with a missing key are repeats of each other too.
    const output = runsOf(stage, keys, storage, { droppedFlags: NEVER_DUPLICATE });
    await sorted.gather(stage, output, by ? groupingUse(next.execution) : KEYLESS);
    return sorted.merged(stage, { kind: 'rows', storage });
  };
  return reorder(next, firsts, 'position');
}

/** A row's position is its index among all rows, so the order for a seed does not depend on how they were cut. */
export function shuffle(next: NextStage, open: OpenStage, seed: Uint32Array): Promise<Stage> {
  return reorder(next, (operation) => recut({ ...next, operation, feedsFunction: false }, open, {}), seed);
}

async function reorder(next: NextStage, open: OpenStage, order: RunsOutput['order']): Promise<Stage> {
  const sorted = new SortedRows(next);
  const stage = await sorted.open(open);
  const storage = { form: stage.form, hasOrigins: next.hasOrigins };
  await sorted.gather(stage, { ...runsOf(stage, [], storage), order, mayScan: false }, KEYLESS);
  return sorted.merged(stage, { kind: 'rows', storage });
}
