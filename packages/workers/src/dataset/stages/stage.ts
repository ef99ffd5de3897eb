// A stage on the calling thread: a source that hands out pieces, and the transforms that their rows go through.

import type { Spelling } from '#core/formats';
import { type Field, isTyped, type Schema, schemaOf } from '#core/types';
import type { PieceSizer, PieceTraits } from '../../execution/pipelines/split-sizer.js';
import type { RejectList } from '../../execution/state/rejects.js';
import type { Head } from '../../files/input/head.js';
import type { Testimony } from '../../files/input/inference.js';
import type { Reading } from '../../files/input/reading.js';
import type { PieceReport } from '../../rows/report.js';
import { type Form, type Piece, type Transform, VALUES } from '../../rows/splits.js';
import type { DatasetFormat } from '../options.js';

export interface Stage {
  /** How rows are stored when they leave the stage. */
  readonly form: Form;
  readonly schema: Schema;
  readonly transforms: readonly Transform[];
  /** The first file behind the rows, if they come from files. */
  readonly input: FileOrigin | undefined;
  /** The format of the files behind the rows, if they are not text. */
  readonly sourceFormat?: DatasetFormat;
  readonly formats: ValueFormats;
  readonly rejects: RejectList | undefined;
  readonly pieces: PieceTraits;
  /** Hands all pieces to `consumer`, in order. It is called once. */
  feed(consumer: PieceConsumer): Promise<void>;
}

export interface FileOrigin {
  readonly name: string;
  readonly head: Head;
  /** The fields that its rows had. */
  readonly names: readonly string[] | undefined;
  readonly reading: Pick<Reading, 'encoding' | 'top' | 'bottom'>;
  /** The format to write in, if the caller names none. */
  readonly format: DatasetFormat;
}

/** The decimal mark or the order of dates with which the text in each field is read. */
export interface ValueFormats {
  /** `question` is one of the kernel's QUESTION constants. */
  spellingOf(field: string, question: number): Spelling | undefined;
  weigh(testimony: Testimony): void;
  /** Warns of guesses, and fails if one cannot be made: for the keys of a step, or else for the typed fields at a limit. */
  conclude(fields?: readonly string[]): void;
}

export interface PieceConsumer {
  readonly sizer: PieceSizer;
  /** Whether nothing comes out until every piece is done. If so, there is no hurry to start a small one. */
  readonly isBlocking: boolean;
  /**
   * Waits for a free thread and starts the piece. Reports are accounted for in order: `onReport` is called first, and
   * `accounted` settles last.
   */
  start(
    piece: Piece,
    units: number,
    onReport?: (report: PieceReport) => void,
  ): Promise<{ accounted: Promise<PieceReport> }>;
}

export function addTransform(stage: Stage, transform: Transform): Stage {
  return { ...stage, transforms: [...stage.transforms, transform] };
}

/** For a stage whose rows are no longer those of a file. `names` are their fields, if those are known. */
export function withValues(stage: Stage, names?: readonly string[], typed?: readonly Field[]): Stage {
  return { ...stage, form: VALUES, schema: schemaOf(names, typed, stage.schema.hints) };
}

/** The fields whose types go on with their values into the rows that a step makes. Those of text go on only as hints. */
export function lastingFields({ form, schema }: Stage): readonly Field[] {
  return form.kind === 'text' ? [] : schema.fields.filter(isTyped);
}

export function hasArrayRows({ form }: Stage): boolean {
  return form.kind === 'text' && form.layout.format === 'csv' && !form.names;
}
