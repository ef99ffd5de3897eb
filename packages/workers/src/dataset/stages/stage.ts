// A stage on the calling thread: a source that hands out pieces, and the transforms that their rows go through.

export interface Stage {
  /** How rows are stored when they leave the stage. */
  readonly form: Form;
  /** The fields of every row, if they are known without looking. */
  readonly columns: readonly string[] | undefined;
  readonly transforms: readonly Transform[];
  /** The first file behind the rows, if they come from files. */
  readonly input: FileOrigin | undefined;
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
  readonly reading: Pick<Reading<never>, 'encoding' | 'top' | 'bottom'>;
  /** The format to write in, if the caller names none. */
  readonly format: DatasetFormat;
}

/** The decimal mark and the order of dates, with which the text in rows is read. */
export interface ValueFormats {
  readonly answers: ScanSettings['answers'];
  weigh(evidence: Evidence, place: string): void;
  /** Fails if a value that reads both ways was never settled. */
  conclude(): void;
}

/** The size of a piece is counted in units: bytes, or the inputs of producers. */
export interface PieceTraits {
  /** The units of all pieces together, if that is known. */
  readonly total: number | undefined;
  /** A first guess. */
  readonly unitsPerRow: number;
  readonly mostUnits: number;
  /** Whether the pieces are chunks of text. */
  readonly areChunks?: boolean;
  /** Whether reading a piece runs the user's code, or may give far more rows than its size suggests. */
  readonly areUnbounded?: boolean;
}

export interface PieceConsumer {
  readonly sizer: PieceSizer;
  /** Whether nothing comes out until every piece is done. If so, there is no hurry to start a small one. */
  readonly isBlocking: boolean;
  /**
   * Waits for a free thread and starts the piece. Reports are accounted for in order: `onReport` is called first, and
   * `accounted` settles last.
   */
  start(piece: Piece, units: number, onReport?: (report: PieceReport) => void): Promise<{ accounted: Promise<PieceReport> }>;
}

/** What the steps that start a new stage are given. */
export interface NextStage {
  readonly execution: Execution;
  readonly operation: Operation;
  readonly hasOrigins: boolean;
  /** Whether the new stage calls a function, which may be slow. */
  readonly feedsFunction: boolean;
}

/** Opens the stage before a step, within an operation that the step closes once it has that stage's rows. */
export type OpenStage = (operation: Operation) => Promise<Stage>;

export function addTransform(stage: Stage, transform: Transform): Stage {
  return { ...stage, transforms: [...stage.transforms, transform] };
}

/** For a stage whose rows are no longer those of a file. */
export function withValues(stage: Stage, columns?: readonly string[]): Stage {
  return { ...stage, form: VALUES, columns };
}

/** A stage that goes on with the rows of `before`. */
export function stageAfter(execution: Execution, before: Stage, source: Pick<Stage, 'pieces' | 'feed'>): Stage {
  return { ...before, ...source, transforms: [], rejects: execution.rejects.open(before.rejects?.path) };
}

export function hasArrayRows({ form }: Stage): boolean {
  return form.kind === 'text' && form.layout.format === 'csv' && !form.names;
}
