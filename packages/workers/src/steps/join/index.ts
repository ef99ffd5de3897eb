// `join`: both sides go into one set of runs, the right side first, so that the merge brings equal keys together.

import { badOption, checkChoice, checkNames, SpillwayError, show } from '#core/base';
import { RIGHT_SIDE } from '#core/kernel';
import { kindsAmong } from '#core/rows';
import { loosened, namesOf } from '#core/types';
import { checkKeys, describeKeys } from '../../plan/arguments.js';
import type { NodeBuilder, SortFindings } from '../../plan/builder.js';
import type { PlanNode, RowTraits, SortInput } from '../../plan/nodes.js';
import type { DatasetSettings } from '../../plan/settings.js';
import type { StepKey, StepTraits } from '../../plan/step.js';
import type { StepKind } from '../../plan/step-kind.js';
import { lastingFields, madeRows } from '../../rows/encoding.js';
import { findMatchingKeys } from '../../rows/fields.js';
import { withForms } from '../../rows/key-forms.js';
import type { RowKey } from '../../rows/keys.js';
import { DATASET_HOMES } from '../../runtime/option-homes.js';
import { JOIN_TYPES, type JoinType } from './join-types.js';
import { addedFields, type JoinReducer, type JoinSide, SUFFIX } from './joiners.js';
import { joinRows } from './reducer.js';

interface JoinStep extends StepTraits {
  readonly type: JoinType;
  /** The keys of the left side, and those of the right. */
  readonly named: readonly [readonly StepKey[], readonly StepKey[]];
}

export function joinStep(
  options: { on: unknown; type?: JoinType | undefined },
  { locale }: DatasetSettings,
): JoinStep {
  checkNames('join', options, ['on', 'type'], DATASET_HOMES);
  const { on, type = 'inner' } = options;
  const isPair = typeof on === 'object' && on !== null && ('left' in on || 'right' in on);
  const sides = isPair ? (on as { left: unknown; right: unknown }) : { left: on, right: on };
  if (isPair) checkNames('on', sides, ['left', 'right']);
  const [keys = [], rightKeys = []] = [sides.left, sides.right].map((by) =>
    by === undefined ? [] : checkKeys(by, { locale }),
  );
  if (keys.length === 0 || keys.length !== rightKeys.length)
    throw badOption('on', 'one or more keys, or { left, right } with as many keys on each side', on);
  // A type or a direction that one side gives holds for both.
  const alike = (ours: StepKey[], theirs: StepKey[]): StepKey[] =>
    ours.map((key, index) => ({
      ...key,
      type: key.type ?? theirs[index]?.type,
      descending: key.descending || Boolean(theirs[index]?.descending),
    }));
  const named = [alike(keys, rightKeys), alike(rightKeys, keys)] as const;
  const keysText = [...new Set(named.map(describeKeys))].join(' = ');
  const text = `${checkChoice('type', type, JOIN_TYPES)}, on ${keysText}`;
  if (named[0].some((key, index) => key.type !== named[1][index]?.type))
    throw badOption('on', 'keys of the same types on both sides', on);
  return { kind: 'join', text, sorts: 1, type, named };
}

export const join: StepKind<JoinStep, never, JoinReducer> = { bind: bindJoin, reduce: joinRows };

/** The fields of a side with an open schema are known only once it has been sorted. The plan is then made again. */
function bindJoin({ type, named }: JoinStep, sides: readonly PlanNode[], build: NodeBuilder): PlanNode {
  const addsFields = type !== 'semi' && type !== 'anti';
  const keys = sides.map((node, side) => findMatchingKeys(node, named[side] ?? []).map(withForms(node)));
  const mayBeAbsent = [type === 'right' || type === 'full', type === 'left' || type === 'full'];
  const [leftInput, rightInput] = sides.map((node, side): SortInput => {
    // The right side is read first, so the left one can be told its fields even if they are not known yet.
    const others = namesOf((sides[1 - side] as PlanNode).schema) ?? (side === 0 ? [] : undefined);
    const names = others && [...others, ...keys.flat().map(({ name }) => name)];
    const use = { ...build.matching, side: side === 1 ? 'right' : 'left' } as const;
    const input = build.byKeys(node, keys[side] as RowKey[], use, {
      scan: side === 1 ? { addedFlags: RIGHT_SIDE } : {},
      // A field has one name in all joined rows, so the fields of each side have to be known beforehand.
      listsFields: addsFields && node.schema.isOpen ? 'all' : undefined,
      // An absent side has `null` for every one of its fields.
      rivals: names && !mayBeAbsent[side] ? { names, suffix: SUFFIX } : undefined,
    });
    return side === 1 ? { ...input, passes: addsFields && { suffix: SUFFIX } } : input;
  }) as [SortInput, SortInput];
  const [leftKeys, rightKeys] = [leftInput.output.keys, rightInput.output.keys];
  if (leftKeys.length !== rightKeys.length) throw badOption('on', 'as many fields on each side', named[0]);
  const [leftFound, rightFound] = build.facts.findings ?? [];
  for (const [index, key] of leftKeys.entries())
    checkComparable(
      key,
      leftFound?.tags[index] ?? 0,
      rightKeys[index] as RowKey,
      rightFound?.tags[index] ?? 0,
    );

  const [leftSide, rightSide] = [sideOf(leftInput, leftFound), sideOf(rightInput, rightFound)];
  // A right key is left out of the result only if a field of the left side stands for it.
  const keyFields = rightSide.keyFields.map((field, index) =>
    leftSide.keyFields[index] === undefined ? undefined : field,
  );
  const right = { ...rightSide, keyFields };
  const needsAllLeft = mayBeAbsent[0] || leftSide.isTable || leftSide.hasArrays;
  const left = needsAllLeft ? leftSide : { ...leftSide, fields: rivals(leftSide, right) };
  const needsAllRight = mayBeAbsent[1] || right.isTable || right.hasArrays;
  const reducer: JoinReducer = {
    kind: 'join',
    isUnbounded: true,
    writesCells: addsFields,
    type,
    left,
    right: needsAllRight ? right : { ...right, fields: rivals(right, leftSide) },
  };
  const rows = addsFields ? joinedRows({ ...reducer, right }, leftInput.node, rightInput.node) : {};
  return build.sort([leftInput, rightInput], { reducer }, rows);
}

function sideOf(
  { node: { schema }, output: { keys, payload } }: SortInput,
  found: SortFindings | undefined,
): JoinSide {
  const keyFields = keys.map(({ accessor, name }) => {
    if (accessor.kind !== 'path') return accessor.kind === 'row' ? name : undefined;
    return String(typeof accessor.path === 'number' ? accessor.path - 1 : accessor.path);
  });
  const { names = [], hasArrays = false } = found?.sample ?? {};
  return { payload, fields: namesOf(schema) ?? names, keyFields, isTable: !schema.isOpen, hasArrays };
}

function joinedRows(
  { type, left, right }: JoinReducer,
  leftRows: RowTraits,
  rightRows: RowTraits,
): RowTraits {
  const added = addedFields(left.fields, right);
  // A row with no left side has the right side's keys, which may be of other types.
  const mayDiffer = type === 'right' || type === 'full' ? left.keyFields : [];
  const rightFields = lastingFields(rightRows);
  const typed = [
    ...lastingFields(leftRows).filter(({ name }) => !mayDiffer.includes(name)),
    ...added.flatMap(([from, name]) =>
      rightFields.filter((field) => field.name === from).map((field) => ({ ...field, name })),
    ),
  ];
  const names =
    left.isTable && right.isTable ? [...left.fields, ...added.map(([, name]) => name)] : undefined;
  const joined = new Map(leftRows.lineage.joined);
  for (const [name, to] of added) joined.set(to, { name, lineage: rightRows.lineage });
  return {
    ...madeRows(leftRows, names, typed.map(loosened)),
    lineage: { ...leftRows.lineage, joined },
    sharesObjects: true,
  };
}

/** The fields of a side that bear on the names in a joined row. Every split is sent them, and a side may have millions. */
function rivals({ fields, keyFields }: JoinSide, other: JoinSide): string[] {
  const names = new Set([...other.fields, ...other.keyFields, ...keyFields]);
  return fields.filter((name) => names.has(name) || name.endsWith(SUFFIX));
}

/** Text is never equal to a number, so such a join would match nothing. */
function checkComparable(left: RowKey, leftTags: number, right: RowKey, rightTags: number): void {
  const [ours, theirs] = [kindsAmong(leftTags), kindsAmong(rightTags)];
  if (ours.length === 0 || theirs.length === 0 || ours.some((kind) => theirs.includes(kind))) return;
  const all = [...ours, ...theirs];
  const type = all.includes('dates') ? 'date' : all.includes('numbers') ? 'number' : 'text';
  const remedy =
    left.name === right.name
      ? `on: '${left.name}:${type}' (--on ${left.name}:${type})`
      : `on: { left: '${left.name}:${type}', right: '${right.name}:${type}' } (--on ${left.name}:${type} --right-on ${right.name})`;
  const message = `The keys of the join can never be equal: ${show(left.name)} holds ${ours.join(' and ')} on the left, but ${show(right.name)} holds ${theirs.join(' and ')} on the right. Give both one type, as in ${remedy}.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}
