// Conditions on the fields of a row, and what the least and greatest values of some rows prove about them. They follow
// JavaScript, where `null < 1` holds and `1n === 1` does not.

export type Relation = '===' | '==' | '<' | '<=' | '>' | '>=';
export type Constant = string | number | bigint | boolean | Date | null | undefined;

/** `unknown` is code that is not understood. It may give anything, throw, or have effects. */
export type Condition =
  | { readonly kind: 'unknown' }
  | { readonly kind: '&&' | '||'; readonly parts: readonly Condition[] }
  | { readonly kind: '!'; readonly part: Condition }
  | { readonly kind: 'truthy'; readonly field: string }
  | FieldComparison;

export interface FieldComparison {
  readonly kind: Relation;
  readonly field: string;
  readonly value: Constant;
}

/** Each value of a field in some rows is one of `others`, or lies within `range` and has the type of its ends. */
export interface FieldBounds {
  readonly range?: readonly [least: Constant, greatest: Constant] | undefined;
  readonly others: readonly Constant[];
}

type BoundsOf = (field: string) => FieldBounds | undefined;

/** The outcomes that a condition may have are a sum of these. */
const [TRUE, FALSE, ANYTHING] = [1, 2, 4];
const EITHER = TRUE | FALSE;

/** Whether it is false for every row, and is found so without a look at anything unknown. */
export function keepsNothing(condition: Condition, boundsOf: BoundsOf): boolean {
  return outcomes(condition, boundsOf) === FALSE;
}

function outcomes(condition: Condition, boundsOf: BoundsOf): number {
  if (condition.kind === 'unknown') return ANYTHING;
  if ('part' in condition) {
    const inner = outcomes(condition.part, boundsOf);
    return inner === TRUE || inner === FALSE ? inner ^ EITHER : inner;
  }
  if ('parts' in condition) {
    const goesOn = condition.kind === '&&' ? TRUE : FALSE;
    return condition.parts.reduce(
      (before, part) => (before & goesOn ? (before ^ goesOn) | outcomes(part, boundsOf) : before),
      goesOn,
    );
  }
  const bounds = boundsOf(condition.field);
  // Even comparing may throw, for a field that holds an object.
  if (!bounds) return ANYTHING;
  const test = (value: Constant): number =>
    (
      condition.kind === 'truthy'
        ? value
        : RELATIONS[condition.kind](value as never, condition.value as never)
    )
      ? TRUE
      : FALSE;
  const { range, others } = bounds;
  return others.reduce((all: number, value) => all | test(value), range ? within(range, condition, test) : 0);
}

const RELATIONS: Readonly<Record<Relation, (one: never, other: never) => boolean>> = {
  '===': (one, other) => one === other,
  // biome-ignore lint/suspicious/noDoubleEquals: it stands for the user's operator
  '==': (one, other) => one == other,
  '<': (one, other) => one < other,
  '<=': (one, other) => one <= other,
  '>': (one, other) => one > other,
  '>=': (one, other) => one >= other,
};

function within(
  [least, greatest]: readonly [Constant, Constant],
  condition: Extract<Condition, { field: string }>,
  test: (value: Constant) => number,
): number {
  if (least === greatest) return test(least);
  if (condition.kind === 'truthy') return EITHER;
  const { kind, value } = condition;
  const isEquality = kind === '===' || kind === '==';
  if (isEquality && (value === null || value === undefined)) return FALSE;
  if (kind === '===' && typeof value !== typeof least) return FALSE;
  // Files order text by its UTF-8 and JavaScript by its UTF-16. The two agree on any text against one below U+D800.
  const keepsOrder =
    typeof least === 'string'
      ? typeof value === 'string' && !/[\ud800-\uffff]/.test(value)
      : typeof value !== 'string' && !(isEquality && (least instanceof Date || value instanceof Date));
  if (!keepsOrder) return EITHER;
  if (!isEquality) return test(least) | test(greatest);
  return (value as never) < (least as never) || (value as never) > (greatest as never) ? FALSE : EITHER;
}

/** The comparisons in a condition, in the order of its source. */
export function comparisonsOf(condition: Condition): Extract<Condition, { field: string }>[] {
  if ('parts' in condition) return condition.parts.flatMap(comparisonsOf);
  if ('part' in condition) return comparisonsOf(condition.part);
  return 'field' in condition ? [condition] : [];
}
