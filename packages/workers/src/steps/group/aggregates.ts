// The aggregates that `group` is given.

import { badOption, show } from '#core/base';
import type { KeyType } from '#core/keys';
import { AGGREGATES, type AggregateName } from '#core/rows';
import { checkKeys } from '../../plan/arguments.js';
import type { StepKey } from '../../plan/step.js';

export interface PlanAggregate {
  readonly name: string;
  readonly aggregate: AggregateName;
  /** Undefined for the count of rows. */
  readonly input: StepKey | undefined;
}

/** What an aggregate reads a field as, if that has no type. */
export function usualType(aggregate: AggregateName): KeyType | undefined {
  return ['count', 'first', 'last', 'countDistinct'].includes(aggregate) ? undefined : 'number';
}

/** The key types whose values can be read back from a key. */
const AGGREGATE_TYPES: readonly (KeyType | undefined)[] = [undefined, 'text', 'number', 'date', 'duration'];

const MOST_AGGREGATES = 10_000;

export function checkAggregates(
  aggregates: Readonly<Record<string, string>>,
  locale: string | undefined,
): PlanAggregate[] {
  if (
    typeof aggregates !== 'object' ||
    aggregates === null ||
    Array.isArray(aggregates) ||
    Object.keys(aggregates).length > MOST_AGGREGATES
  )
    throw badOption(
      'The aggregates of group',
      "an object such as { orders: 'count', total: 'sum:amount' }",
      aggregates,
    );
  return Object.entries(aggregates).map(([name, text]) => {
    const [, aggregate, field] = /^(\w+)(?::(.+))?$/s.exec(String(text)) ?? [];
    if (!AGGREGATES.includes(aggregate as AggregateName) || (field === undefined && aggregate !== 'count'))
      throw badOption(
        `The aggregate ${show(name)}`,
        `'count', or one of ${AGGREGATES.join(', ')} with a field, as in 'sum:amount'`,
        text,
      );
    const [input] = field === undefined ? [] : checkKeys(field, { locale });
    if (input && (input.descending || !AGGREGATE_TYPES.includes(input.type)))
      throw badOption(
        `The field of the aggregate ${show(name)}`,
        'a name, which :text, :number, :date or :duration may follow',
        field,
      );
    return { name, aggregate: aggregate as AggregateName, input };
  });
}
