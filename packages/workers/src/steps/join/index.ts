// Plans `join`: both sides go into one set of runs, the right side first, so that the merge brings equal keys together.

import { badOption, SpillwayError, show } from '#core/base';
import { RIGHT_SIDE } from '#core/kernel';
import { kindsAmong } from '#core/rows';
import { loosened, namesOf } from '#core/types';
import type { PlanStep } from '../../dataset/plan.js';
import type { NextStage, OpenStage } from '../../dataset/stages/next-stage.js';
import { groupingUse, runsOf } from '../../dataset/stages/reorder.js';
import { lastingFields, type Stage, type ValueFormats, withValues } from '../../dataset/stages/stage.js';
import { SortedRows } from '../../execution/pipelines/sorted-rows.js';
import { findMatchingKeys } from '../../rows/fields.js';
import type { JoinSide, RowKey } from '../../rows/splits.js';
import { addedFields } from './joiners.js';

export async function join(
  next: NextStage,
  openLeft: OpenStage,
  openRight: OpenStage,
  step: PlanStep & { kind: 'join' },
): Promise<Stage> {
  const { type } = step;
  const addsFields = type !== 'semi' && type !== 'anti';
  const sorted = new SortedRows(next);
  const [leftStage, rightStage] = [await sorted.open(openLeft), await sorted.open(openRight)];
  const [leftKeys, rightKeys] = [
    findMatchingKeys(leftStage, step.keys),
    findMatchingKeys(rightStage, step.rightKeys),
  ];
  if (leftKeys.length !== rightKeys.length) throw badOption('on', 'as many fields on each side', step.keys);

  const gather = async (
    stage: Stage,
    keys: readonly RowKey[],
    isRight: boolean,
  ): Promise<[JoinSide, readonly number[]]> => {
    const storage = { form: stage.form, hasOrigins: next.hasOrigins };
    const output = runsOf(stage, keys, storage, isRight ? { addedFlags: RIGHT_SIDE } : {});
    // A field has one name in all joined rows, so the fields of each side have to be known beforehand.
    const isJson = stage.form.kind === 'text' && stage.form.layout.format === 'json';
    const listing =
      addsFields && stage.schema.isOpen
        ? ({ listsFields: 'all', mayScan: output.mayScan && isJson } as const)
        : {};
    const { tags, fields } = await sorted.gather(
      stage,
      { ...output, ...listing },
      groupingUse(next.execution),
    );
    const keyFields = keys.map(({ accessor, name }) =>
      accessor.kind === 'path'
        ? String(typeof accessor.path === 'number' ? accessor.path - 1 : accessor.path)
        : accessor.kind === 'row'
          ? name
          : undefined,
    );
    return [
      {
        storage,
        fields: namesOf(stage.schema) ?? fields.names,
        keyFields,
        isTable: !stage.schema.isOpen,
        hasArrays: fields.hasArrays,
      },
      tags,
    ];
  };
  const [rightSide, rightTags] = await gather(rightStage, rightKeys, true);
  const [leftSide, leftTags] = await gather(leftStage, leftKeys, false);
  // A right key is left out of the result only if a field of the left side stands for it.
  const keyFields = rightSide.keyFields.map((field, index) =>
    leftSide.keyFields[index] === undefined ? undefined : field,
  );
  const right = { ...rightSide, keyFields };
  const needsAllLeft = type === 'right' || type === 'full' || leftSide.isTable || leftSide.hasArrays;
  const left = needsAllLeft ? leftSide : { ...leftSide, fields: rivals(leftSide.fields, right.fields) };
  for (const [index, key] of leftKeys.entries())
    checkComparable(key, leftTags[index] ?? 0, rightKeys[index] as RowKey, rightTags[index] ?? 0);

  const stage = await sorted.merged(leftStage, { kind: 'join', type, left, right });
  if (!addsFields) return stage;
  const isTable = left.isTable && right.isTable;
  const added = addedFields(left.fields, right);
  const joined = { ...stage, formats: joinedFormats(leftStage.formats, rightStage.formats, added) };
  // A row with no left side has the right side's keys, which may be of other types.
  const mayDiffer = type === 'right' || type === 'full' ? left.keyFields : [];
  const rightFields = lastingFields(rightStage);
  const typed = [
    ...lastingFields(leftStage).filter(({ name }) => !mayDiffer.includes(name)),
    ...added.flatMap(([from, name]) =>
      rightFields.filter((field) => field.name === from).map((field) => ({ ...field, name })),
    ),
  ];
  const columns = isTable ? [...left.fields, ...added.map(([, name]) => name)] : undefined;
  return withValues(joined, columns, typed.map(loosened));
}

/** Each field is read as its own side writes it. `added` has the right side's fields, and their names in the result. */
function joinedFormats(
  left: ValueFormats,
  right: ValueFormats,
  added: readonly (readonly [string, string])[],
): ValueFormats {
  const rightNames = new Map(added.map(([from, to]) => [to, from]));
  const sideOf = (field: string): ValueFormats => (rightNames.has(field) ? right : left);
  const ownName = (field: string): string => rightNames.get(field) ?? field;
  return {
    spellingOf: (field, question) => sideOf(field).spellingOf(ownName(field), question),
    weigh: ({ cell, ...rest }) =>
      sideOf(cell.field).weigh({ ...rest, cell: { ...cell, field: ownName(cell.field) } }),
    conclude(fields) {
      for (const side of [left, right])
        side.conclude(fields?.filter((field) => sideOf(field) === side).map(ownName));
    },
  };
}

/** The left fields that bear on the names of the right ones. Every piece is sent them, and a side may have millions. */
function rivals(left: readonly string[], right: readonly string[]): string[] {
  const names = new Set(right);
  return left.filter((name) => names.has(name) || name.endsWith('_right'));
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
