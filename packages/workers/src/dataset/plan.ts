// A plan is a source and the steps that follow it, with every argument checked. Nothing is read until it is run.

import { createHash, randomUUID } from 'node:crypto';
import type { Source } from '#core/base';
import type { KeyType, ParsedKey } from '#core/keys';
import type { AggregateName } from '#core/rows';
import type { AnyInput } from '../files/input/inputs.js';
import type { FunctionTransform } from '../rows/splits.js';
import type { Task } from '../tasks/task.js';
import type { DatasetSettings, JoinType } from './options.js';

export type PlanKey = ParsedKey<Task>;

export interface PlanAggregate {
  readonly name: string;
  readonly aggregate: AggregateName;
  /** Undefined for the count of rows. */
  readonly input: PlanKey | undefined;
}

export type PlanStep =
  | FunctionTransform
  | { readonly kind: 'select'; readonly fields: readonly (string | number)[] }
  | { readonly kind: 'limit'; readonly count: number }
  | {
      readonly kind: 'sort';
      readonly keys: readonly PlanKey[];
      readonly unique: boolean;
      readonly strict: boolean;
    }
  | { readonly kind: 'distinct'; readonly keys: readonly PlanKey[] | undefined }
  | { readonly kind: 'shuffle'; readonly seed: number | bigint | string | undefined }
  | {
      readonly kind: 'group';
      readonly keys: readonly PlanKey[];
      readonly aggregates: readonly PlanAggregate[];
    }
  | { readonly kind: 'mapGroups'; readonly keys: readonly PlanKey[]; readonly task: Task }
  | {
      readonly kind: 'join';
      readonly keys: readonly PlanKey[];
      readonly type: JoinType;
      readonly right: Plan;
      readonly rightKeys: readonly PlanKey[];
    };

export type PlanSource = { readonly settings: DatasetSettings } & (
  | { readonly kind: 'files'; readonly inputs: readonly AnyInput[] }
  | { readonly kind: 'values'; readonly values: Source<unknown> }
  | { readonly kind: 'produce'; readonly task: Task; readonly inputs: Source<unknown> }
);

export interface Plan {
  readonly source: PlanSource;
  readonly steps: readonly PlanStep[];
  /** Set for a run whose rows are taken as they come, by a loop or a stream. */
  readonly isStreamed?: boolean;
}

/** The seed of a shuffle as eight well-mixed words, so that neighbouring seeds give unrelated orders. */
export function seedWords(seed: number | bigint | string = randomUUID()): Uint32Array {
  const hash = createHash('sha256').update(String(seed)).digest();
  return Uint32Array.from({ length: 8 }, (_, index) => hash.readUInt32LE(index * 4));
}

function isFunctionKey({ field }: PlanKey): boolean {
  return typeof field === 'object';
}

export function callsFunction(step: PlanStep): boolean {
  return 'task' in step || ('keys' in step && Boolean(step.keys?.some(isFunctionKey)));
}

/** Whether any part of the plan runs a user's function. */
export function hasFunctions({ source, steps }: Plan): boolean {
  return (
    source.kind === 'produce' ||
    steps.some(
      (step) =>
        callsFunction(step) ||
        (step.kind === 'join' && (step.rightKeys.some(isFunctionKey) || hasFunctions(step.right))),
    )
  );
}

/** Whether the rows that the step puts out are some of those that it takes, unchanged. */
export function keepsRows({ kind }: PlanStep): boolean {
  return ['filter', 'limit', 'sort', 'distinct', 'shuffle'].includes(kind);
}

/** Whether the first rows of a source are wanted before it has ended. `later` are the steps that follow it. */
export function wantsRowsEarly({ isStreamed = false }: Plan, later: readonly PlanStep[]): boolean {
  const stop = later.find(({ kind }) => !['map', 'filter', 'flatMap', 'mapBatches', 'select'].includes(kind));
  return stop ? stop.kind === 'limit' : isStreamed;
}

/** The fields of the source that these steps name, up to the first step that makes other rows. */
export function namedFields(steps: readonly PlanStep[]): PlanKey[] {
  const last = steps.findIndex((step) => !keepsRows(step));
  return steps
    .slice(0, last < 0 ? undefined : last + 1)
    .flatMap((step): readonly PlanKey[] => {
      if (step.kind === 'select')
        return step.fields.map((field) => ({ field, type: 'text', descending: false }));
      if (step.kind !== 'group') return 'keys' in step ? (step.keys ?? []) : [];
      const inputs = step.aggregates.flatMap(({ aggregate, input }) =>
        input ? [{ ...input, type: input.type ?? usualType(aggregate) }] : [],
      );
      return [...step.keys, ...inputs];
    })
    .filter(({ field }) => typeof field === 'string' || typeof field === 'number');
}

/** What an aggregate reads a field as, if that has no type. */
export function usualType(aggregate: AggregateName): KeyType | undefined {
  return ['count', 'first', 'last', 'countDistinct'].includes(aggregate) ? undefined : 'number';
}
