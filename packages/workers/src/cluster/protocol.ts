// What passes through Redis. Each BullMQ job holds one request, and its return value holds the reply. Both are
// serialised in the clone format: as Base64 in Redis when small, otherwise in a shared file.

import { badOption, SpillwayError } from '#core/base';
import type { Codec } from '#core/codec';
import type { RateLimit } from '../jobs/tries.js';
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

/** The name of a request and its input, as fields.ts has it. On its way, each task in it is a `NamedTask`. */
export interface ClusterRequest {
  readonly name: string;
}

/** A request that calls a task for each of some inputs. */
export interface JobsRequest extends ClusterRequest {
  readonly task: Task;
  readonly codec: Task<Codec<unknown>> | undefined;
  /** An array in the clone format. */
  readonly inputs: Buffer;
  readonly timeout: number;
  readonly wantsProgress: boolean;
  readonly rate: RateLimit | undefined;
}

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
