// Parquet files as the source of a dataset. The calling thread reads only their footers, and hands out row groups.

import { checkPath } from '#core/base';
import { declaredField, type FieldType, schemaOf } from '#core/types';
import type { DatasetSettings } from '../../dataset/options.js';
import { callsFunction, type PlanStep } from '../../dataset/plan.js';
import type { Stage } from '../../dataset/stages/stage.js';
import { stageOf } from '../../execution/sources/values.js';
import type { Execution } from '../../execution/state/execution.js';
import type { AnyInput, Input } from '../../files/input/inputs.js';
import { findField } from '../../rows/fields.js';
import { VALUES } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';
import type { FilesSource } from '../text/source.js';
import { openTable } from './files.js';
import { neededColumns } from './needed-columns.js';
import { feedPieces, MOST_PIECE_ROWS } from './splits.js';
import { toField } from './types.js';

/** The size of a piece counts so many bytes for each value. Their size in the file says little of their cost. */
const VALUE_BYTES = 32;

/** `later` are the steps that the rows go on to. */
export async function openParquet(
  execution: Execution,
  operation: Operation,
  source: FilesSource,
  inputs: readonly Input[],
  later: readonly PlanStep[],
): Promise<Stage> {
  // A file that is named by itself has only its own columns, wherever it lies.
  const isAlone =
    source.inputs.length === 1 && inputs.length === 1 && isPathOf(source.inputs[0], inputs[0] as Input);
  const table = await openTable(operation, inputs, execution.settings.tmpDir, !isAlone);
  const all = [...table.stored.map(toField), ...table.partitions.fields];
  const names = all.map(({ name }) => name);
  const types = typesAmong(names, source.settings);
  const needed = neededColumns(names, later);
  const declared = Array.from(types, ([name, type]) => declaredField(name, type));
  const schema = schemaOf(needed, [...declared, ...all]);

  const { rows } = table;
  const unitsPerRow = Math.max(1, needed.length) * VALUE_BYTES;
  const asText = needed.filter((name) => types.get(name) === 'text');
  const scan = { table, needed, asText, unitsPerRow, isSlow: later.some(callsFunction) };
  const stage = stageOf(
    execution,
    { ...source, settings: { ...source.settings, types: [...types] } },
    {
      pieces: { total: rows * unitsPerRow, unitsPerRow, mostUnits: MOST_PIECE_ROWS * unitsPerRow, rows },
      feed: (consumer) => feedPieces(execution, operation, scan, consumer),
    },
  );
  return { ...stage, schema: { ...schema, hints: schema.fields }, sourceFormat: 'parquet' };
}

function isPathOf(given: AnyInput | undefined, { name }: Input): boolean {
  return (typeof given === 'string' || given instanceof URL) && checkPath(given) === name;
}

function typesAmong(
  columns: readonly string[],
  { types, onAbsentField }: DatasetSettings,
): Map<string, FieldType> {
  const found = new Map<string, FieldType>();
  for (const [field, type] of types) {
    try {
      found.set(findField({ form: VALUES, schema: schemaOf(columns), input: undefined }, field).name, type);
    } catch (error) {
      if (!onAbsentField) throw error;
      onAbsentField(field, error);
    }
  }
  return found;
}
