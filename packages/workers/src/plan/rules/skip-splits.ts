import { type Condition, comparisonsOf } from '#core/types';
import { conditionOf } from '../../tasks/condition.js';

import type { TaskParts } from '../../tasks/task.js';
import { type ApplyNode, type PlanNode, pipelineTo } from '../nodes.js';
import type { PlanFacts } from './read-fields.js';
import { noted, withInput } from './rewrite.js';

/**
 * Tells a source what the filters just after it ask of a row. It may then pass over the rows of which its statistics or
 * its folders prove that none is kept. The filters stay.
 */
export function skipSplits(node: PlanNode, known: PlanFacts): PlanNode {
  const { source, operators } = pipelineTo(node);
  const areFilters = operators.length > 0 && operators.every(({ operator }) => operator.kind === 'filter');
  if (source.kind !== 'scan' || !areFilters || !known.facts[source.step]?.source?.hasBounds)
    return withInput(node, (input) => skipSplits(input, known));
  const condition: Condition = { kind: '&&', parts: operators.map((each) => conditionAt(each, known)) };
  const fields = new Set(comparisonsOf(condition).map(({ field }) => field));
  if (fields.size === 0) return node;
  const narrowed = (each: PlanNode): PlanNode =>
    each.kind === 'scan'
      ? noted({ ...each, condition }, `skip-splits: by ${[...fields].join(', ')}`)
      : withInput(each, narrowed);
  return narrowed(node);
}

function conditionAt({ step, operator: { task } }: ApplyNode, { facts }: PlanFacts): Condition {
  const source = task && facts[step]?.functionSources?.get(task);
  if (source === undefined) return { kind: 'unknown' };
  const { data, setup } = task as TaskParts;
  // A `setup` is given the data, and may change it.
  return conditionOf(source, setup ? undefined : data?.root.value);
}
