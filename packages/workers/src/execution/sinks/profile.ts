// The sink that makes a profile of each field, in one pass on every thread.

import { DECIMAL_POINT, QUESTION_DECIMAL } from '#core/kernel';
import {
  barsFor,
  emptyProfile,
  type FieldProfile,
  type FieldSummary,
  mergeProfiles,
  namesInOrder,
  type ProfileRules,
  summarize,
} from '#core/rows';
import { type Field, isTyped, loosened, namesOf } from '#core/types';
import { onlyInput, type PlanNode, type SinkNode } from '../../plan/nodes.js';
import { nullsOf } from '../../rows/fields.js';
import { fieldOrderOf } from '../../steps/write/field-order.js';
import { openPipeline, runPipeline } from '../pipelines/pipeline.js';
import type { Execution } from '../state/execution.js';
import type { ProfileOutput } from '../thread/sample-sink.js';

/** A split's profiles take some time to send and to merge, and no consumer is waiting for them. */
const SPLIT_MS = 1000;

/** `infer` passes over bad rows, which the run itself will meet. `schema` takes text for text. */
export type ProfilePurpose = 'describe' | 'infer' | 'schema';

export interface RowsProfile {
  readonly rows: number;
  readonly hasArrays: boolean;
  readonly fields: ReadonlyMap<string, FieldProfile>;
  readonly rules: ProfileRules;
}

export interface FieldPortrait extends FieldSummary {
  /** A histogram, if the values are numbers. */
  readonly bars: readonly number[];
}

export async function profileRows(
  execution: Execution,
  plan: SinkNode,
  purpose: ProfilePurpose,
): Promise<RowsProfile> {
  const { operation, totals } = execution;
  const node = onlyInput(plan);
  const rules = rulesFor(execution, node, purpose);
  const output: ProfileOutput = { kind: 'sample', limit: Infinity, hints: undefined, rules };
  const opened = await openPipeline(execution, operation, node, plan);
  const pipeline = purpose === 'infer' ? { ...opened, rejects: { add() {} } } : opened;
  const fields = new Map(namesOf(node.schema)?.map((name) => [name, emptyProfile()]));
  let hasArrays = false;
  await runPipeline<void>(execution, operation, pipeline, {
    limits: { milliseconds: SPLIT_MS, bytes: Infinity, combines: true },
    isBlocking: true,
    outputOf: () => output,
    async combine({ onReport }, running) {
      const report = await running;
      onReport?.(report);
      execution.account(pipeline, report);
      totals.records += report.rows;
      hasArrays ||= Boolean(report.sample?.hasArrays);
      mergeProfiles(fields, report.sample?.profiles ?? new Map());
    },
  });
  if (purpose === 'describe') await execution.conclude();
  const names = namesInOrder([...fields.keys()], fieldOrderOf(node, execution.stepOf(plan).inputs));
  const ordered = new Map(names.map((name) => [name, fields.get(name) as FieldProfile]));
  return { rows: totals.records, hasArrays, fields: ordered, rules };
}

export function portraitsOf({ rows, fields, rules }: RowsProfile): FieldPortrait[] {
  const known = new Map(rules.known.map(({ name, type }) => [name, type]));
  return Array.from(fields, ([name, profile]) => {
    const summary = summarize(name, profile, rows, known.get(name));
    return { ...summary, bars: barsFor(profile, summary) };
  });
}

function rulesFor(
  { steps, settings }: Execution,
  { schema, format, file }: PlanNode,
  purpose: ProfilePurpose,
): ProfileRules {
  // The key of a join may have values of its other side, which matters only to the figures.
  const kinds = ['read', 'select', ...(purpose === 'schema' ? ['join'] : [])];
  const keepsValues = steps.slice(0, -1).every(({ step }) => step.keepsRows || kinds.includes(step.kind));
  // The cells of a table are text only for want of another type.
  const isSure = (field: Field): boolean =>
    isTyped(field) && !(file && field.type.kind === 'text' && !field.type.takesAny);
  const known = [...(keepsValues ? schema.hints.map(loosened) : []), ...schema.fields].filter(isSure);
  const isTable = format === 'csv' || format === 'tsv';
  const given = settings.answers.spellings[QUESTION_DECIMAL];
  // Between commas, a cell such as "1,2" is more likely a list than a number.
  const usualMarks = file?.head.delimiter === 0x2c ? '.' : '.,';
  return {
    textMeans:
      purpose === 'schema' || !file || format === 'lines' ? 'itself' : isTable ? 'anything' : 'dates',
    takesNullWords: Boolean(nullsOf(settings).takesNullWords),
    decimalMarks: given === undefined ? usualMarks : given === DECIMAL_POINT ? '.' : ',',
    known,
  };
}
