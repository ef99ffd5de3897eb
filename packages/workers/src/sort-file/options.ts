import type { Endian } from '#core/arrays';
import {
  badOption,
  checkChoice,
  checkCount,
  checkNames,
  checkSize,
  checkType,
  isReference,
  MiB,
  type Size,
  SpillwayError,
} from '#core/base';
import type { FieldKey } from '#core/formats';
import { type By, type KeyType, type ParsedKey, parseBy } from '#core/keys';
import { checkOrderOptions, ORDER_OPTIONS, type OrderOptions } from '#core/sort';
import type { Budget, Workload } from '../external-sort/budget.js';
import type { SortProgress } from '../external-sort/progress.js';
import { checkEncoding } from '../files/encoding.js';
import {
  checkSpillOptions,
  checkWorkOptions,
  SPILL_OPTIONS,
  type SpillOptions,
  type SpillSettings,
  WORK_OPTIONS,
  type WorkOptions,
  type WorkSettings,
} from '../runtime/options.js';

export const FORMATS = ['lines', 'csv', 'tsv', 'jsonl', 'f64', 'f32', 'i64', 'u64', 'i32', 'u32'] as const;

/** What a file holds: lines, a table, JSON Lines, or a raw array of one type of number. */
export type Format = (typeof FORMATS)[number];

/** The options of {@link sortFile}. */
export interface SortFileOptions extends OrderOptions, SpillOptions, WorkOptions<[progress: SortProgress]> {
  /** The keys. Default: the whole line or, in a table, every column from the left. */
  by?: By;
  /** Default: told by the extension; else, with `by`, by the content; else `'lines'`. */
  format?: Format;
  /** Whether a table starts with a row of column names, which stays on top. Default: true. */
  header?: boolean;
  /** How many lines at the top stay there, above any header. Default: the title lines found above a header. */
  skip?: number;
  /** The one character between fields. Default: detected in a table, and blanks in lines. */
  delimiter?: string;
  /** The input's encoding, which the output keeps. Default: UTF-16 or UTF-8 as the first bytes tell, and Windows-1252 for what is not UTF-8. */
  encoding?: string;
  /** The decimal mark of number keys. Default: told by the values. */
  decimal?: '.' | ',';
  /** The order of day, month and year in dates such as `03/04/21`. Default: told by the values. */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** The byte order of raw numbers. Default: `'little'`. */
  endian?: Endian;
  /** A longer record is refused. Default: 64 MiB; at most 256 MiB. */
  maxRecordSize?: Size;
}

/** What the command and the tests ask for beyond the public options. */
export interface Extras {
  /** GNU sort's keys, for lines that are not sorted `by` anything. */
  readonly gnu?: { readonly keys: readonly FieldKey[]; readonly lineBreaksTies: boolean };
  /** The type of a key that names none. */
  readonly defaultType?: KeyType | undefined;
  /** A flag that was given and has a meaning only for GNU sort's keys. */
  readonly gnuOnlyFlag?: string | undefined;
  /** Whether NUL ends a line. */
  readonly zeroTerminated?: boolean;
  /** Whether the output replaces an input. */
  readonly isInPlace?: boolean | undefined;
  readonly onHint?: (hint: string) => void;
  readonly planBudget?: (workload: Workload) => Budget;
  /** Ends a run after so many records. */
  readonly runLength?: number;
}

export interface Settings
  extends Required<OrderOptions>,
    SpillSettings,
    WorkSettings<[progress: SortProgress]>,
    Extras {
  readonly keys: readonly ParsedKey[];
  readonly hasBy: boolean;
  readonly format: Format | undefined;
  readonly header: boolean;
  readonly skip: number | undefined;
  readonly delimiter: string | undefined;
  readonly encoding: string | undefined;
  readonly bigEndian: boolean;
  readonly maxRecordSize: number;
  /** For each question of the kernel's protocol, its answer if one was given. */
  readonly answers: readonly (number | undefined)[];
}

/** The answers to each question, in the protocol's order. */
export const DECIMAL_MARKS = ['.', ','] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;

const FILE_OPTIONS = [
  'format',
  'header',
  'skip',
  'delimiter',
  'encoding',
  'decimal',
  'dateOrder',
  'endian',
  'maxRecordSize',
];

export function checkSortFileOptions(options: SortFileOptions, poolSize: number, extras: Extras): Settings {
  if ((options as { compare?: unknown } | null)?.compare !== undefined) throw closureError('compare');
  checkNames('sortFile', options, [...ORDER_OPTIONS, ...FILE_OPTIONS, ...SPILL_OPTIONS, ...WORK_OPTIONS]);
  const {
    by,
    format,
    header = true,
    skip,
    delimiter,
    encoding,
    endian = 'little',
    maxRecordSize = 64 * MiB,
  } = options;
  const order = checkOrderOptions(options);
  return {
    ...extras,
    ...order,
    ...checkSpillOptions(options),
    ...checkWorkOptions(options, poolSize),
    keys: parseBy(by, order.reverse, refuseFunction).map((key) => ({
      ...key,
      type: key.type ?? extras.defaultType,
    })),
    hasBy: Array.isArray(by) ? by.length > 0 : by !== undefined,
    format: format === undefined ? undefined : checkChoice('format', format, FORMATS),
    header: checkType('header', header, 'boolean'),
    skip: skip === undefined ? undefined : checkCount('skip', skip),
    delimiter: delimiter === undefined ? undefined : checkDelimiter(delimiter),
    encoding: encoding === undefined ? undefined : checkEncoding(encoding),
    bigEndian: checkChoice('endian', endian, ['little', 'big']) === 'big',
    maxRecordSize: checkSize('maxRecordSize', maxRecordSize, 1, 256 * MiB),
    answers: [
      answerOf('decimal', options.decimal, DECIMAL_MARKS),
      answerOf('dateOrder', options.dateOrder, DATE_ORDERS),
    ],
  };
}

function answerOf(name: string, choice: string | undefined, choices: readonly string[]): number | undefined {
  return choice === undefined ? undefined : choices.indexOf(checkChoice(name, choice, choices));
}

function checkDelimiter(delimiter: string): string {
  if (typeof delimiter === 'string' && Buffer.byteLength(delimiter) === 1) return delimiter;
  throw badOption('delimiter', 'one ASCII character', delimiter);
}

function refuseFunction(field: unknown): field is never {
  if (typeof field === 'function' || isReference(field)) throw closureError('A function in by');
  return false;
}

function closureError(what: string): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_OPTION',
    `${what} needs parsed records, and sortFile reads only their keys. Use a field name, or parse the records in a task() and sort them with produce().`,
  );
}
