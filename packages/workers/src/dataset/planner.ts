// Turns a plan into stages, and runs all but the last.
//
//   map, filter, flatMap, select     join the stage before them, and run in the thread that has the rows
//   limit, mapBatches                need to count rows across pieces, so the rows before them are cut into new pieces
//   sort, mapGroups, group, join     end a stage in sorted runs. The next stage's pieces are ranges of their merge
//   distinct                         sorts by key to drop the repeats, and then by position
//   shuffle                          numbers the rows, and sorts by a hash of that number

import { NO_LIMIT } from '#core/sort';
import { declaredField, typedFieldAt } from '#core/types';
import { recut } from '../execution/pipelines/slot-cutter.js';
import { openFiles } from '../execution/sources/files.js';
import { openProducers, openValues } from '../execution/sources/values.js';
import type { Execution } from '../execution/state/execution.js';
import { findField } from '../rows/fields.js';
import type { Operation } from '../runtime/operation.js';
import { group } from '../steps/group/index.js';
import { join } from '../steps/join/index.js';
import { checkFieldNames } from './options.js';
import { callsFunction, type Plan, type PlanSource, type PlanStep, seedWords } from './plan.js';
import { distinct, mapEachGroup, shuffle, sort } from './stages/reorder.js';
import { addTransform, hasArrayRows, lastingFields, type Stage, withValues } from './stages/stage.js';

/** Returns the last stage of the plan. `later` are the steps that its rows go on to, beyond the plan's own. */
export async function openPlan(
  execution: Execution,
  operation: Operation,
  plan: Plan,
  later: readonly PlanStep[] = [],
): Promise<Stage> {
  const step = plan.steps.at(-1);
  if (!step) {
    const stage = await openSource(execution, operation, plan.source, later);
    const declared = plan.source.settings.types.map(([name, type]) => declaredField(name, type));
    return { ...stage, schema: { ...stage.schema, hints: [...stage.schema.hints, ...declared] } };
  }
  const open = (within: Operation): Promise<Stage> =>
    openPlan(execution, within, { ...plan, steps: plan.steps.slice(0, -1) }, [step, ...later]);
  // A row's origin is stored with it only if a function might yet throw at it.
  const next = {
    execution,
    operation,
    hasOrigins: later.some(callsFunction),
    feedsFunction: reachesFunction(later),
  };

  switch (step.kind) {
    case 'filter':
      return addTransform(await open(operation), step);
    case 'map':
    case 'flatMap':
      return addTransform(withValues(await open(operation)), step);
    case 'select':
      return select(await open(operation), step.fields);
    case 'limit':
      return recut(next, open, { limit: step.count });
    case 'mapBatches':
      return addTransform(
        withValues(await recut({ ...next, hasOrigins: true }, open, { multiple: step.size })),
        step,
      );
    case 'sort':
      return sort(next, open, step, later[0]?.kind === 'limit' ? later[0].count : NO_LIMIT);
    case 'distinct':
      return distinct(next, open, step.keys);
    case 'shuffle':
      return shuffle(next, open, seedWords(step.seed));
    case 'mapGroups':
      return mapEachGroup(next, open, step);
    case 'group':
      return group(next, open, step);
    case 'join': {
      const use: PlanStep[] = [{ ...step, keys: step.rightKeys }, ...later];
      return join(next, open, (within) => openPlan(execution, within, step.right, use), step);
    }
  }
}

function openSource(
  execution: Execution,
  operation: Operation,
  source: PlanSource,
  later: readonly PlanStep[],
): Promise<Stage> | Stage {
  if (source.kind === 'files') return openFiles(execution, operation, source, later);
  return source.kind === 'values'
    ? openValues(execution, operation, source)
    : openProducers(execution, operation, source);
}

/** Whether a function is called before the rows are stored again. */
function reachesFunction(steps: readonly PlanStep[]): boolean {
  const step = steps.find(({ kind }) => kind !== 'select');
  return step !== undefined && step.kind !== 'mapGroups' && step.kind !== 'mapBatches' && callsFunction(step);
}

export function select(stage: Stage, fields: readonly (string | number)[]): Stage {
  const found = fields.map((field) => findField(stage, field));
  const names = hasArrayRows(stage)
    ? undefined
    : checkFieldNames(
        'The fields of select',
        found.map(({ name }) => name),
      );
  const lasting = lastingFields(stage);
  const typed = names?.flatMap((name) => typedFieldAt(lasting, name) ?? []);
  return addTransform(withValues(stage, names, typed), {
    kind: 'select',
    accessors: found.map(({ accessor }) => accessor),
    names,
  });
}
