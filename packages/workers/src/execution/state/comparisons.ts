// Finds the functions that compare a field by `===` with a literal of a type that the field never has, as
// `row.delay === 0` does if the column holds BigInts or text. JavaScript makes that false without a word.

import { show } from '#core/base';
import { asLoss, type SortWarning } from '#core/formats';
import type { DataType } from '#core/types';
import { describeStep } from '../../plan/explain.js';
import { type ApplyNode, onlyInput } from '../../plan/nodes.js';
import type { PlanFacts } from '../../plan/rules/read-fields.js';
import type { PlacedStep } from '../../plan/step.js';
import { strictComparisonsOf } from '../../tasks/condition.js';

const KINDS = { bigint: 'BigInts', number: 'numbers', string: 'text', boolean: 'booleans' };

export function comparisonWarnings(
  operators: readonly ApplyNode[],
  { steps, facts }: PlanFacts,
): SortWarning[] {
  return operators.flatMap((node) => {
    if (!/^(map|filter|flatMap)$/.test(node.operator.kind)) return [];
    const source = node.operator.task && facts[node.step]?.functionSources?.get(node.operator.task);
    const { fields } = onlyInput(node).schema;
    const comparisons =
      source && fields.length > 0 && /[=!]==/.test(source) ? strictComparisonsOf(source) : [];
    return fields.flatMap(({ name, type }) => {
      const held = javaScriptType(type);
      const values = comparisons.flatMap(({ field, value }) =>
        field === name && (typeof value) in KINDS ? [value] : [],
      );
      const [value] = values;
      if (!held || value === undefined || values.some((each) => typeof each === held)) return [];
      const wanted = { bigint: 'bigint', number: 'number', string: 'text', boolean: 'boolean' }[
        typeof value as typeof held
      ];
      const literal =
        held === 'bigint' && Number.isInteger(value) ? `${value}n` : held === 'string' && show(String(value));
      const message = `${describeStep((steps[node.step] as PlacedStep).step)} compares the field ${show(name)} with ${show(value)}, but the field holds ${KINDS[held]}, so the two are never equal. Give the dataset types: { ${name}: '${wanted}' } (--types ${name}=${wanted})${literal ? `, or compare with ${literal}` : ''}.`;
      return asLoss({ message, key: name, count: 0, text: String(value) });
    });
  });
}

function javaScriptType(type: DataType): keyof typeof KINDS | undefined {
  if (type.kind === 'integer') return type.isBigInt ? 'bigint' : 'number';
  if (type.kind === 'float') return 'number';
  if (type.kind === 'boolean') return 'boolean';
  return /^(text|decimal|day|time|uuid)$/.test(type.kind) ? 'string' : undefined;
}
