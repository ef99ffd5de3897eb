// What a worker thread reports when it has taken one piece of a dataset through a stage.
//
// An origin is a number that tells where a row came from. origins.ts turns it into a file and a line.

import type { Extent } from '#core/blocks';
import type { Evidence, Findings } from '#core/formats';
import type { Alteration } from '#core/rows';
import type { Run } from '#core/runs';
import type { Field } from '#core/types';
import type { EncodedGroup } from '../formats/parquet/protocol.js';
import type { Thrown } from '../runtime/thrown.js';

/** Output in a store. A block in shared memory is bare, and one that has spilled has a header with a checksum. */
export interface StoredBlock extends Extent {
  readonly isSealed: boolean;
  readonly rows: number;
  /** Its size before any compression. */
  readonly size: number;
}

interface Reject {
  readonly origin: number;
  readonly text: string;
  readonly message: string;
  /** How many rows the piece had put out by then. */
  readonly rowsBefore: number;
}

export interface Failure {
  readonly origin: number;
  readonly text: string;
  readonly thrown: Thrown;
}

/** Every `line` in a report is an origin, except in `findings`. */
export interface PieceReport {
  rows: number;
  bytes: number;
  /** The time that the rows took, without that of loading functions. */
  milliseconds: number;
  /** The rows that the source gave. */
  rowsRead: number;
  /** What the scan of a chunk has found. */
  findings?: Findings;
  keyFindings?: Findings;
  evidence: (Evidence & { field: string })[];
  /** The first value of each field with each of the kernel's traits. */
  traits: { field: string; trait: number; line: number; text: string }[];
  rejects: Reject[];
  failure?: Failure;
  alterations: Alteration[];
  formulas: number;
  blocks: StoredBlock[];
  /** On a cluster, the file that holds the blocks in place of the store. Whoever reads it last removes it. */
  path?: string;
  runs: Run[];
  rowGroup?: EncodedGroup;
  inferred?: readonly Field[];
  /** The fields of the rows, or the indexes if they are arrays. */
  fields?: { readonly names: string[]; readonly hasArrays: boolean };
}
