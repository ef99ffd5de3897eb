// What the calling thread tells a worker thread about one piece of a dataset. report.ts has the answer.
//
// A plan runs as stages. A stage has a source that is cut into pieces, some transforms, and an output. One step takes
// one piece through all of those, so rows are stored only between stages.

import type { StoreHandle } from '#core/blocks';
import type { FieldKey, ScanSettings } from '#core/formats';
import type { ParsedKey } from '#core/keys';
import type { AggregateName, FieldType, TableFormat, TextRowFormat, TypedField } from '#core/rows';
import type { ArenaLimits, Range, Run } from '#core/runs';
import type { DataType, Field } from '#core/types';
import type { JoinType } from '../dataset/options.js';
import type { RunPlan } from '../external-sort/run-plan.js';
import type { ChunkBytes } from '../files/chunk.js';
import type { FileCompression } from '../files/compression.js';
import type { Format } from '../files/options.js';
import type { ParquetPiece, RowGroupOutput } from '../formats/parquet/protocol.js';
import type { Envelope } from '../tasks/envelope.js';
import type { Task } from '../tasks/task.js';
import type { StoredBlock } from './report.js';

export type { Failure, PieceReport, StoredBlock } from './report.js';

/** Rows that no step has changed are stored as the text that they were read from. */
export interface TextForm extends TextRowFormat {
  readonly kind: 'text';
  readonly format: Format;
  readonly types: readonly TypedField[];
}

/** A column of an array counts from 1, as in a key. */
export function nameOfField({ property }: TypedField): string {
  return typeof property === 'number' ? String(property + 1) : property;
}

export type Form = TextForm | { readonly kind: 'values' };
export const VALUES: Form = { kind: 'values' };

/** The payload of a stored row: an f64 position and an f64 origin, if it has those, and then the row in its form. */
export interface Storage {
  readonly form: Form;
  readonly hasOrigins: boolean;
  /** A position is a number that grows with the order of the rows. */
  readonly hasPositions?: boolean;
}

/** An origin tells where a row came from: the number of its piece times this, plus the lines before it in that piece. */
export const ORIGINS_PER_PIECE = 2 ** 28;
/** For a row that comes from no single row of the input, such as that of a group. */
export const NO_ORIGIN = -1;

export type Piece =
  | ChunkPiece
  /** Records in the layout of a run, with no keys. `first` rows of the stage come before them. */
  | {
      readonly kind: 'records';
      readonly bytes: Uint8Array;
      readonly storage: Storage;
      readonly first: number;
    }
  | {
      readonly kind: 'produce';
      readonly task: Task;
      readonly inputs: Envelope<readonly unknown[]>;
      readonly origin: number;
    }
  | ParquetPiece
  | RangePiece
  | SlicePiece
  | BlocksPiece;

export interface ChunkPiece {
  /** A `json array` chunk holds elements of one large array, each followed by a comma or by the closing bracket. */
  readonly kind: 'chunk' | 'json array';
  readonly content: ChunkBytes;
  readonly form: TextForm;
  readonly origin: number;
}

export interface RangePiece {
  readonly kind: 'range';
  readonly runs: readonly Run[];
  readonly plan: RunPlan;
  readonly range: Range;
  readonly reducer: Reducer;
}

/** `count` rows of runs that have no keys, after the first `skip`. `first` rows of the stage come before them. */
export interface SlicePiece {
  readonly kind: 'slice';
  readonly runs: readonly Run[];
  readonly plan: RunPlan;
  readonly storage: Storage;
  readonly first: number;
  readonly skip: number;
  readonly count: number;
}

/** As a slice, but of records that the pieces of the stage before have left in files. */
export interface BlocksPiece extends Pick<SlicePiece, 'storage' | 'first' | 'skip' | 'count'> {
  readonly kind: 'blocks';
  readonly blocks: readonly FileBlock[];
}

export interface FileBlock extends StoredBlock {
  readonly path: string;
  /** Whether it ends its file. */
  readonly isLast: boolean;
}

/** What becomes of the merged records of a range. */
export type Reducer =
  | { readonly kind: 'rows'; readonly storage: Storage }
  | { readonly kind: 'mapGroups'; readonly storage: Storage; readonly task: Task }
  | GroupReducer
  | JoinReducer;

export interface GroupReducer {
  readonly kind: 'group';
  /** How many key fields are copied, since they cannot be read back from the key. */
  readonly labels: number;
  /** The aggregates that have an input. */
  readonly aggregates: readonly AggregateName[];
  readonly keyCount: number;
  /** The fields of the result: the keys, then the aggregates. */
  readonly fields: readonly GroupField[];
}

export interface GroupField {
  readonly name: string;
  /** For an aggregate other than the count of rows, its index among those that have an input. */
  readonly aggregate?: number | undefined;
  /** The type that the dataset gives the field, if the result is to have it too. */
  readonly type?: FieldType | undefined;
  /** Set if the aggregate is a whole number that stands for a value of this type. */
  readonly dataType?: DataType | undefined;
}

export interface JoinReducer {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: JoinSide;
  readonly right: JoinSide;
}

export interface JoinSide {
  readonly storage: Storage;
  /** The fields that its rows have, as far as that is known. */
  readonly fields: readonly string[];
  /** For each key, the field that holds it, if one does. */
  readonly keyFields: readonly (string | undefined)[];
  /** Whether every row is an object with no other fields than `fields`. */
  readonly isTable: boolean;
  readonly hasArrays: boolean;
}

export type Transform =
  | FunctionTransform
  | { readonly kind: 'types'; readonly types: readonly TypedField[] }
  /** Replaces this field of each row by its own fields, if it is a plain object. */
  | { readonly kind: 'spread'; readonly field: string }
  /** Without `names`, the result's rows are arrays. */
  | {
      readonly kind: 'select';
      readonly accessors: readonly Accessor[];
      readonly names: readonly string[] | undefined;
    };

export interface FunctionTransform {
  readonly kind: 'map' | 'filter' | 'flatMap' | 'mapBatches';
  readonly task: Task;
  readonly concurrency: number;
  /** The rows in a call of `mapBatches`, and otherwise 1. */
  readonly size: number;
  /** Whether `map` leaves out a row for which the function returns undefined. */
  readonly dropsUndefined?: boolean | undefined;
}

/** How a value is taken from a row. */
export type Accessor =
  /** The row itself, or text that only equal rows share. */
  | { readonly kind: 'row' | 'identity' }
  | { readonly kind: 'path'; readonly path: string | number }
  /** A column of a line, from zero. `delimiter` is a byte or BLANKS. */
  | { readonly kind: 'word'; readonly column: number; readonly delimiter: number }
  | { readonly kind: 'task'; readonly task: Task }
  /** The path of a partition's folder. */
  | {
      readonly kind: 'folder';
      /** Whether empty text has a folder of its own, apart from missing values. */
      readonly keepsEmpty: boolean;
      readonly fields: readonly { readonly name: string; readonly accessor: Accessor }[];
    };

/** The output of a piece that only looks at its rows, to infer their fields. */
export interface SchemaOutput {
  readonly kind: 'schema';
  readonly limit: number;
  readonly hints: readonly Field[];
}

/** One part of a record's key. */
export interface RowKey extends Omit<ParsedKey, 'field'> {
  readonly name: string;
  readonly accessor: Accessor;
  /** Set if the kernel can find the field in the text of a row. */
  readonly place: Pick<FieldKey, 'column' | 'path'> | undefined;
  /** The type that the dataset gives the field. */
  readonly fieldType: FieldType | undefined;
  /** The decimal mark or date order of the field's text. */
  readonly spelling?: FieldKey['spelling'];
  /** Set for a type whose values do not compare as they stand. */
  readonly dataType?: DataType | undefined;
  /** Whether a decimal or a time of that type is taken as its whole number. */
  readonly isWholeNumber?: boolean;
  /** Whether the value is copied, to be shown in the result, and not compared. */
  readonly isCell?: boolean;
  /** Whether the kernel takes the bytes of a line as they are, with any carriage return and in any charset. */
  readonly isBytes?: boolean | undefined;
  /** Whether a Date counts as a date, whatever the type. */
  readonly takesDates?: boolean;
  /** Whether an array is unreadable, and not compared element by element. */
  readonly isScalar?: boolean;
  /** Whether objects with equal fields are equal keys. Otherwise an object is unreadable. */
  readonly takesObjects?: boolean;
}

export interface RunTarget {
  readonly plan: RunPlan;
  readonly arena: ArenaLimits;
  readonly stores: readonly StoreHandle[];
}

export interface RunsOutput {
  readonly kind: 'runs';
  readonly keys: readonly RowKey[];
  /** Whether the kernel may try a chunk by itself, with no row decoded. */
  readonly mayScan: boolean;
  /** Undefined if rows are combined by group, and so not stored. */
  readonly storage: Storage | undefined;
  /** Replaces the keys: by the positions that the rows have, or by a hash of those with this seed. */
  readonly order?: 'position' | Uint32Array | undefined;
  readonly scan: Pick<ScanSettings, 'addedFlags' | 'droppedFlags' | 'grouping'>;
  /** Whether to report the fields of the first row, or of all. */
  readonly listsFields?: 'first' | 'all' | undefined;
}

/** How rows are written to a file. `unchanged` copies their text. */
export type Encoding =
  | { readonly format: 'unchanged' | 'lines' | 'jsonl' | 'json' }
  | ({ readonly format: 'table' } & TableFormat);

/** Blocks that the calling thread takes in order. */
export type OrderedOutput =
  | { readonly kind: 'count' | 'values' }
  /** `isForTable` if the calling thread writes the rows as a table. */
  | { readonly kind: 'records'; readonly storage: Storage; readonly isForTable?: true }
  | { readonly kind: 'text'; readonly encoding: Encoding; readonly compression: FileCompression | undefined };

export type Output =
  /** `position` is that of the piece's first row. */
  | (RunsOutput & { readonly target: RunTarget; readonly position: number })
  | (OrderedOutput & { readonly store: StoreHandle; readonly limit: number })
  | RowGroupOutput
  | SchemaOutput;

/** What every step of a dataset needs to read and store rows. */
export interface RowSettings {
  readonly shapes: SharedArrayBuffer;
  readonly tmpDir: string;
  /** Whether bad rows are reported and passed over. Otherwise the first ends the piece. */
  readonly collectsRejects: boolean;
}

export interface PieceInput extends RowSettings {
  readonly piece: Piece;
  readonly transforms: readonly Transform[];
  readonly output: Output;
}
