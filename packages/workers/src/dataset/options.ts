// The options of a dataset, of its steps and of its ends.

import type { Source } from '#core/base';
import { badOption, checkChoice, checkCount, checkNames, checkPath, show } from '#core/base';
import type { By } from '#core/keys';
import type { FieldType } from '#core/rows';
import type { KeyFunction, OrderOptions } from '#core/sort';
import type { SortProgress } from '../external-sort/progress.js';
import type { FileInput } from '../files/input/inputs.js';
import { READ_OPTIONS, type ReadOptions } from '../files/options.js';
import type { ResultStats } from '../results/stats.js';
import { SPILL_OPTIONS, type SpillOptions, WORK_OPTIONS, type WorkOptions } from '../runtime/options.js';
import { checkSortFileOptions, type Extras, type Settings } from '../sort-file/options.js';
import type { Runnable, Task } from '../tasks/task.js';

/** What a dataset is made of: files, values, or the items of producers. */
export type DatasetSource<Row = unknown> =
  | FileInput
  | readonly FileInput[]
  | { readonly values: Source<Row> }
  | {
      readonly produce: Runnable<never, Source<Row> | PromiseLike<Source<Row>>> | Task;
      readonly inputs: Source<unknown>;
    };

/** The formats of a dataset's files. `json` is one array. */
export type DatasetFormat = 'lines' | 'csv' | 'tsv' | 'jsonl' | 'json' | 'parquet';

/** The options of {@link dataset}. */
export interface DatasetOptions
  extends Omit<ReadOptions, 'format' | 'endian'>,
    Pick<OrderOptions, 'locale' | 'strict'>,
    SpillOptions,
    WorkOptions<[progress: SortProgress]> {
  /** Default: told by the extension; else, if the steps name fields, by the content; else `'lines'`. */
  format?: DatasetFormat | undefined;
  /** The type of each field that is not to stay as it is. Default: the cells of a table are text. */
  types?: Readonly<Record<string, FieldType>> | undefined;
  /** A JSON Lines file for the rows that cannot be read, or whose function throws. Default: the first one fails the run. */
  rejects?: string | URL | undefined;
  /** How many calls of an async function one thread makes at once. Default: the pool's, which is 1 by default. */
  concurrency?: number | undefined;
}

/** The options of a step that calls a function. */
export interface StepOptions extends Pick<DatasetOptions, 'concurrency'> {}

/** The options of `mapBatches`. */
export interface BatchOptions extends StepOptions {
  /** The rows in each batch but the last. Default: 1,000. */
  size?: number | undefined;
}

/** The keys of a dataset's step: fields, or functions that run in the threads. */
export type RowKeys<Row> = By<KeyFunction<Row> | Task<KeyFunction<Row>>>;

export const JOIN_TYPES = ['inner', 'left', 'right', 'full', 'semi', 'anti'] as const;
/** Which rows a join keeps. `semi` and `anti` keep the left rows with and without a match, and add no fields. */
export type JoinType = (typeof JOIN_TYPES)[number];

/** The options of `join`. */
export interface JoinOptions<Left = unknown, Right = unknown> {
  /** The keys that both sides have, or those of each side. */
  on: RowKeys<Left | Right> | { readonly left: RowKeys<Left>; readonly right: RowKeys<Right> };
  /** Default: `'inner'`. */
  type?: JoinType | undefined;
}

/** The options of `write`. */
export interface WriteOptions {
  /** Default: told by the extension; else that of the input. */
  format?: DatasetFormat | undefined;
  /** The fields to write, in order. Default: those of the first row. */
  columns?: readonly string[] | undefined;
  /** The one character between the cells of a table. Default: a comma in CSV, and a tab in TSV. */
  delimiter?: string | undefined;
  /** Whether text that a spreadsheet would run gets a leading `'` in a table. Default: `'escape'`. */
  formulas?: 'escape' | 'keep' | undefined;
  /** Converts these fields, and sets their types in Parquet. Default: told by the source, or else by the first rows. */
  types?: DatasetOptions['types'];
}

/** The options of `writeParts`. */
export interface WritePartsOptions extends Omit<WriteOptions, 'format'> {
  /** A format, which `.gz` or `.zst` may follow. Default: that of the input. */
  format?: DatasetFormat | `${Exclude<DatasetFormat, 'parquet'>}.${'gz' | 'zst'}` | undefined;
  /** The most rows in one file. Default: 1,000,000. */
  rows?: number | undefined;
  /** The fields whose values name the folder of each row, as in `city=Oslo`. Default: none. */
  partitionBy?: string | readonly string[] | undefined;
}

/** What a run of a dataset did. */
export interface DatasetStats extends ResultStats {
  /** The rows that went to the file of `rejects`. */
  readonly rejected: number;
}

/** What the command asks for beyond the public options. */
export interface DatasetExtras extends Pick<Extras, 'zeroTerminated' | 'maxFanIn'> {
  /** Whether a file whose name tells no format is examined even if no step names a field. */
  readonly detectsFormat?: boolean;
  /** Whether lines are bytes that end at a line feed, as they are to awk, whatever charset or line ends they seem to have. */
  readonly isBytewise?: boolean;
  /** Called for a field of `types` that the file cannot have, in place of failing with `error`. */
  readonly onAbsentField?: (field: string, error: unknown) => void;
  /** Whether `map` leaves out a row for which its function returns undefined. */
  readonly dropsUndefined?: boolean;
  /** Whether `write` puts the fields of `types` in their standard form even in the input's own format. */
  readonly convertsTypes?: boolean;
}

export interface DatasetSettings extends Settings, DatasetExtras {
  readonly types: readonly (readonly [field: string, type: FieldType])[];
  readonly rejects: string | undefined;
  readonly concurrency: number;
}

export const DATASET_FORMATS: readonly DatasetFormat[] = ['lines', 'csv', 'tsv', 'jsonl', 'json', 'parquet'];
export const FIELD_TYPES: readonly FieldType[] = ['text', 'number', 'bigint', 'date', 'boolean'];
const READING = READ_OPTIONS.filter((name) => name !== 'endian');
export const WRITE_OPTIONS = ['format', 'columns', 'delimiter', 'formulas', 'types'];

export function checkDatasetOptions(
  options: DatasetOptions,
  pool: { threads: number; concurrency: number },
): DatasetSettings {
  checkNames('dataset', options, [
    'types',
    'rejects',
    'concurrency',
    'locale',
    'strict',
    ...READING,
    ...SPILL_OPTIONS,
    ...WORK_OPTIONS,
  ]);
  const { types = {}, rejects, concurrency = pool.concurrency, format, ...rest } = options;
  if (format !== undefined) checkChoice('format', format, DATASET_FORMATS);
  return {
    ...checkSortFileOptions({ ...rest, format: format === 'json' ? 'jsonl' : format }, pool.threads, {}),
    jsonArrays: format === 'json' ? 'stated' : 'detected',
    types: checkTypes(types),
    rejects: rejects === undefined ? undefined : checkPath(rejects),
    concurrency: checkCount('concurrency', concurrency, 1),
  };
}

function checkTypes(types: NonNullable<DatasetOptions['types']>): DatasetSettings['types'] {
  if (typeof types !== 'object' || types === null || Array.isArray(types))
    throw badOption('types', "an object such as { amount: 'number' }", types);
  return Object.entries(types).map(([field, type]) => [
    field,
    checkChoice(`The type of ${show(field)}`, type, FIELD_TYPES),
  ]);
}

export function checkWriteOptions(options: WriteOptions): WriteOptions {
  checkNames('write', options, WRITE_OPTIONS);
  const { format, columns, delimiter, formulas = 'escape', types = {} } = options;
  if (format !== undefined) checkChoice('format', format, DATASET_FORMATS);
  if (
    delimiter !== undefined &&
    (typeof delimiter !== 'string' || Buffer.byteLength(delimiter) !== 1 || /["\r\n]/.test(delimiter))
  )
    throw badOption('delimiter', 'one ASCII character other than a quote or a line end', delimiter);
  return {
    format,
    columns: columns && checkFieldNames('columns', columns),
    delimiter,
    formulas: checkChoice('formulas', formulas, ['escape', 'keep']),
    types: Object.fromEntries(checkTypes(types)),
  };
}

export function checkFieldNames<Name>(
  option: string,
  names: readonly Name[],
  mayBeNumbers = false,
): readonly Name[] {
  const isName = (name: unknown): boolean =>
    typeof name === 'string' || (mayBeNumbers && Number.isInteger(name) && (name as number) > 0);
  if (!Array.isArray(names) || names.length === 0 || !names.every(isName))
    throw badOption(option, 'an array of one or more names', names);
  if (new Set(names).size < names.length) throw badOption(option, 'names that differ from each other', names);
  return [...names];
}
