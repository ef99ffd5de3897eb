// Finds the order that fields had in their files, where the rows cannot show it: in an object, `2021` comes first.

import { KiB } from '#core/base';
import { decodeLeniently } from '#core/formats';
import { type FieldOrder, hasIntegerNames, orderInJson } from '#core/rows';
import { type DataType, namesOf } from '#core/types';
import type { Step } from '../../plan/step.js';
import type { RowShape } from '../../rows/encoding.js';

const LOOK = 256 * KiB;

/** Returns undefined if the rows keep their order by themselves. What a function has made has the order that it gave. */
export function fieldOrderOf(rows: RowShape, inputs: readonly Step[]): FieldOrder | undefined {
  const hasFunction = (step: Step): boolean =>
    (Boolean(step.task) && !step.keepsRows) || step.inputs.some(hasFunction);
  const inFile = inputs.some(hasFunction) ? undefined : orderInFile(rows);
  const names = namesOf(rows.schema);
  const types = new Map(rows.schema.fields.map(({ name, type }) => [name, type]));
  const within = (name: string): FieldOrder => inFile?.get(name) ?? orderOfType(types.get(name));
  const order = names ? new Map(names.map((name) => [name, within(name)])) : inFile;
  return order && hasIntegerNames(order) ? order : undefined;
}

function orderOfType(type: DataType | undefined): FieldOrder {
  if (type?.kind === 'list') return orderOfType(type.children[0]?.type);
  return new Map(
    type?.kind === 'struct' ? type.children.map((child) => [child.name, orderOfType(child.type)]) : [],
  );
}

function orderInFile({ file }: RowShape): FieldOrder | undefined {
  const { json } = file?.head ?? {};
  if (!json) return file?.names && new Map(file.names.map((name) => [name, new Map()]));
  const whole = orderInJson(decodeLeniently(json.start.subarray(0, LOOK)));
  const steps = json.path ? json.path.split('.') : [];
  return steps.reduce((order, step) => order?.get(step) ?? (/^\d+$/.test(step) ? order : undefined), whole);
}
