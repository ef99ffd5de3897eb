// What passes through Redis. Each BullMQ job holds one request, and its return value holds the reply. Both are
// serialised in the clone format: as Base64 in Redis when small, otherwise in a shared file.

import { badOption, SpillwayError } from '#core/base';
import type { Extent } from '#core/blocks';
import type { Codec } from '#core/codec';
import type { FileVersion } from '#core/io';
import type { ArenaLimits, Bookmark, MadeRuns, Range, Run } from '#core/runs';
import type { Output, Piece, PieceInput } from '../dataset/protocol.js';
import type { PieceReport } from '../dataset/report.js';
import type { PartsInput } from '../dataset/thread/write-parts.js';
import type { RunPlan } from '../external-sort/run-plan.js';
import type { ChunkInput } from '../external-sort/sort-chunk.js';
import type { SharedCompression } from '../runtime/options.js';
import type { ValueOrder } from '../sort-values/options.js';
import type { Task } from '../tasks/task.js';

/** A request or a reply: Base64 text, or the name of a file in the session's folder. */
export type Serialized = { readonly text: string } | { readonly file: string };

export interface JobData {
  readonly version: string;
  /** Where the caller mounts the shared folder, for messages. */
  readonly sharedDir: string;
  /** The folder of one call, within the shared one. It is there for as long as the call wants its work. */
  readonly session: string;
  readonly request: Serialized;
}

/** A run in a file of the session. */
export type NamedRun = Omit<Run, 'stores'> & { readonly file: string };

/** A stretch of a file, by its path in the shared folder. A copy that the caller has made needs no `version`. */
export interface NamedChunk {
  readonly path: string;
  readonly version?: FileVersion | undefined;
  readonly start: number;
  readonly length: number;
}

/** A range of the output, as blocks of payloads in a file of its own. */
export interface Part {
  readonly file: string;
  readonly blocks: Extent;
  readonly payloadBefore: number;
  readonly count: number;
  readonly bookmark: Bookmark | undefined;
}

export type SortRequest = { readonly plan: RunPlan } & (
  | ({ readonly name: 'sortChunk'; readonly content: NamedChunk } & Omit<ChunkInput, 'content'>)
  | { readonly name: 'mergeToRun'; readonly runs: readonly NamedRun[] }
  | {
      readonly name: 'mergeToPart';
      readonly runs: readonly NamedRun[];
      readonly range: Range;
      readonly most: number;
    }
);

interface SearchRequest {
  readonly name: 'findByte';
  readonly content: NamedChunk;
  readonly byte: number;
}

/** The keys of each shape of objects, by its number. */
type ShapeList = readonly (readonly string[])[];

/** What becomes of what the user's function returns. */
export type JobsTarget =
  | { readonly name: 'runJobs' }
  | { readonly name: 'produceToFile'; readonly compression: SharedCompression }
  | {
      readonly name: 'produceToRuns';
      readonly keys: ValueOrder<unknown>['keys'];
      readonly arena: ArenaLimits;
      readonly plan: RunPlan;
      /** The only shapes that its runs may refer to, since they are merged with those of other machines. */
      readonly shapes: ShapeList;
    };

export type JobsRequest = JobsTarget & {
  readonly task: Task;
  readonly codec: Task<Codec<unknown>> | undefined;
  /** An array in the clone format. */
  readonly inputs: Buffer;
  readonly timeout: number;
  readonly wantsProgress: boolean;
};

/** The items of a batch of producers, as blocks in a file that has shapes of its own. */
export interface ItemFile {
  readonly file: string;
  readonly blocks: Extent;
  readonly shapes: ShapeList;
}

export interface ItemRuns extends Pick<MadeRuns, 'findings'> {
  readonly runs: readonly NamedRun[];
  /** Also those that the request did not have. */
  readonly shapes: ShapeList;
}

/** Each member of the union `T`, with the types that `Fields` gives for those of its fields. */
type Replaced<T, Fields> = T extends unknown
  ? { readonly [Name in keyof T]: Name extends keyof Fields ? Fields[Name] : T[Name] }
  : never;

/** Its `runs` are an array of `NamedRun`, its `inputs` are in the clone format, and paths count from the session. */
export type NamedPiece = Replaced<Piece, { content: NamedChunk; runs: Serialized; inputs: Buffer }>;
export type NamedOutput = Replaced<Output, { store: undefined }>;

/** A step of a dataset. Its rows may refer only to these `shapes`, since other machines read them. */
export type PieceRequest = Replaced<
  (PieceInput & { name: 'runPiece' }) | (PartsInput & { name: 'writePartFiles' }),
  { shapes: ShapeList; piece: NamedPiece; output: NamedOutput }
>;

export interface PieceReply extends Omit<ItemRuns, 'findings'> {
  /** Holds the runs, or the blocks of the report. */
  readonly file: string;
  readonly report: Omit<PieceReport, 'runs'>;
}

/** On its way, each task in it is a `NamedTask`. */
export type StepRequest = SortRequest | SearchRequest | JobsRequest | PieceRequest;

export function otherVersion(worker: string, caller: string): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_WORKER',
    `A worker runs spillway ${worker}, and the caller ${caller}. Install one version on all machines.`,
  );
}

export const DEFAULT_QUEUE = 'spillway';

export function checkQueue(queue = DEFAULT_QUEUE): string {
  if (typeof queue === 'string' && /^[\w.-]+$/.test(queue)) return queue;
  throw badOption('queue (--queue)', 'a name of letters, digits, dots and dashes', queue);
}
