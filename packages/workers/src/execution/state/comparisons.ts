// Finds the functions that compare a field with a constant of a type that the field never has: by `===`, as
// `row.delay === 0` does if the column holds BigInts or text, or in any way if one is a Date and the other text.
// JavaScript makes that false without a word.

import { show } from '#core/base';
import { asLoss, type SortWarning } from '#core/formats';
import type { DataType, FieldComparison } from '#core/types';
import { describeStep } from '../../plan/explain.js';
import { type ApplyNode, onlyInput } from '../../plan/nodes.js';
import type { PlanFacts } from '../../plan/rules/read-fields.js';
import type { PlacedStep } from '../../plan/step.js';
import { comparisonsIn } from '../../tasks/condition.js';
import type { TaskParts } from '../../tasks/task.js';

const KINDS = { bigint: 'BigInts', number: 'numbers', string: 'text', boolean: 'booleans' };

type Held = keyof typeof KINDS | 'date';

interface Mistake {
  /** Goes on from "compares the field with". */
  readonly says: string;
  readonly text?: string;
}

export function comparisonWarnings(
  operators: readonly ApplyNode[],
  { steps, facts }: PlanFacts,
): SortWarning[] {
  return operators.flatMap((node) => {
    if (!/^(map|filter|flatMap)$/.test(node.operator.kind)) return [];
    const source = node.operator.task && facts[node.step]?.functionSources?.get(node.operator.task);
    const { fields } = onlyInput(node).schema;
    const { data } = (node.operator.task ?? {}) as Partial<TaskParts>;
    const comparisons =
      source && fields.length > 0 && /[=!]=|<|[^=]>/.test(source)
        ? comparisonsIn(source, data?.root.value)
        : [];
    return fields.flatMap(({ name, type }) => {
      const held = javaScriptType(type);
      const own = comparisons.filter(({ field }) => field === name);
      const mistake = held && (unlikeDate(name, held, own) ?? neverEqual(name, held, own));
      if (!mistake) return [];
      const message = `${describeStep((steps[node.step] as PlacedStep).step)} compares the field ${show(name)} with ${mistake.says}`;
      return asLoss({
        message,
        key: name,
        count: 0,
        ...(mistake.text !== undefined && { text: mistake.text }),
      });
    });
  });
}

function neverEqual(name: string, held: Held, comparisons: readonly FieldComparison[]): Mistake | undefined {
  const values = comparisons.flatMap(({ kind, value }) =>
    kind === '===' && (typeof value) in KINDS ? [value] : [],
  );
  const [value] = values;
  if (held === 'date' || value === undefined || values.some((each) => typeof each === held)) return undefined;
  const wanted = typeof value === 'string' ? 'text' : typeof value;
  const literal =
    held === 'bigint' && Number.isInteger(value) ? `${value}n` : held === 'string' && show(String(value));
  const says = `${show(value)}, but the field holds ${KINDS[held]}, so the two are never equal. ${retyping(name, wanted)}${literal ? `, or compare with ${literal}` : ''}.`;
  return { says, text: String(value) };
}

/** To order a Date and text, JavaScript makes numbers of both, and the text of a date becomes NaN. */
function unlikeDate(name: string, held: Held, comparisons: readonly FieldComparison[]): Mistake | undefined {
  if (held === 'string' && comparisons.some(({ value }) => value instanceof Date))
    return {
      says: `a Date, but the field holds text, and the text of a date is never before, after or equal to a Date. ${retyping(name, 'date')}, or compare with text.`,
    };
  const text = comparisons.find(
    ({ value }) => typeof value === 'string' && Number.isNaN(Number(value)),
  )?.value;
  if (held !== 'date' || typeof text !== 'string') return undefined;
  const says = `${show(text)}, but the field holds Dates, which are never before, after or equal to such text. Compare with new Date(${show(text)}), and for equality compare their getTime().`;
  return { says, text };
}

function retyping(name: string, type: string): string {
  return `Give the dataset types: { ${name}: '${type}' } (--types ${name}=${type})`;
}

function javaScriptType(type: DataType): Held | undefined {
  if (type.kind === 'timestamp') return type.unit === 'millis' ? 'date' : 'string';
  if (type.kind === 'integer') return type.isBigInt ? 'bigint' : 'number';
  if (type.kind === 'float') return 'number';
  if (type.kind === 'boolean') return 'boolean';
  return /^(text|decimal|day|time|uuid)$/.test(type.kind) ? 'string' : undefined;
}
