/** Something that did not stop a sort, but may not be what was meant. */
export interface SortWarning {
  /** The whole warning as one sentence. */
  readonly message: string;
  /** The key that it is about. */
  readonly key?: string;
  /** How many values or lines it is about. */
  readonly count: number;
  /** The file of the first one. */
  readonly file?: string;
  /** The line of the first one, or its position among the values, from 1. */
  readonly line?: number;
  /** The start of the first one's text. */
  readonly text?: string;
}

/** What a sort did. */
export interface SortStats {
  /** The records in the result. A header is not one. */
  readonly records: number;
  /** The size of the result, before any `.gz` compression. */
  readonly bytes: number;
  /** How many sorted runs the input was cut into. */
  readonly runs: number;
  /** The bytes written to spill files. Zero if the input fitted in memory. */
  readonly spilledBytes: number;
  /** At most one for each key, and one for each input whose title lines were guessed. */
  readonly warnings: readonly SortWarning[];
}
