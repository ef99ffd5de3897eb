// What passes through Redis. Each BullMQ job holds one request, and its return value holds the reply. Both are
// serialised in the clone format: as Base64 in Redis when small, otherwise in a shared file.

import { badOption, SpillwayError } from '#core/base';
import type { Extent } from '#core/blocks';
import type { Codec } from '#core/codec';
import type { Bookmark, Range, Run } from '#core/runs';
import type { RunPlan } from '../external-sort/run-plan.js';
import type { ChunkInput } from '../external-sort/sort-chunk.js';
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

/** A stretch of a file, by its path in the shared folder. The time tells whether that is still the same file. */
export interface NamedChunk {
  readonly path: string;
  readonly modified: number;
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

/** The `url` of a task is a path here, and counts from the worker's tasks folder unless it is absolute. */
export interface JobsRequest {
  readonly name: 'runJobs';
  readonly task: Task;
  readonly codec: Task<Codec<unknown>> | undefined;
  readonly inputs: readonly unknown[];
  readonly timeout: number;
  readonly wantsProgress: boolean;
}

export type StepRequest = SortRequest | JobsRequest;

/** A worker's name in Redis tells callers its version and its threads. */
export const workerName = (version: string, threads: number): string => `spillway/${version}/${threads}`;

export function parseWorkerName(name: string): { version: string; threads: number } {
  const [, version = 'unknown', threads = '1'] = /:w:spillway\/(.+)\/(\d+)$/.exec(name) ?? [];
  return { version, threads: Number(threads) };
}

export function otherVersion(worker: string, caller: string): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_WORKER',
    `A worker runs spillway ${worker}, and the caller ${caller}. Install one version on all machines.`,
  );
}

export function checkQueue(queue = 'spillway'): string {
  if (typeof queue === 'string' && /^[\w.-]+$/.test(queue)) return queue;
  throw badOption('queue (--queue)', 'a name of letters, digits, dots and dashes', queue);
}
