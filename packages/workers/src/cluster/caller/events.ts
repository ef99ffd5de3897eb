// Reads the stream in which BullMQ records what happens to jobs. BullMQ's own QueueEvents stops at once where
// CLIENT SETNAME is forbidden.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { type OpenRedis, RECONNECT_MS } from '../redis.js';

/** `returnvalue` and `data` are JSON. */
export type JobEvent = { readonly jobId: string } & (
  | { readonly event: 'completed'; readonly returnvalue: string }
  | { readonly event: 'failed'; readonly failedReason: string }
  | { readonly event: 'progress'; readonly data: string }
);

const BLOCK_MS = 10_000;

/** Calls `onEvent` for each event after the one with `lastId`. Returns the function that stops it. */
export function followEvents(
  redis: OpenRedis,
  lastId: string,
  onEvent: (event: JobEvent) => void,
): () => void {
  // A blocking read needs a connection to itself. Both kinds of client can be duplicated in this way.
  const client = (redis.client as Redis).duplicate().on('error', () => {});
  let isStopped = false;
  const follow = async (): Promise<void> => {
    for (let after = lastId; !isStopped; ) {
      try {
        const streams = await client.xread('BLOCK', BLOCK_MS, 'STREAMS', redis.key('events'), after);
        for (const [id, fields] of streams?.[0]?.[1] ?? []) {
          after = id;
          const pairs = fields.flatMap((name, index) => (index % 2 === 0 ? [[name, fields[index + 1]]] : []));
          onEvent(Object.fromEntries(pairs) as JobEvent);
        }
      } catch {
        await sleep(RECONNECT_MS, undefined, { ref: false });
      }
    }
  };
  follow();
  return () => {
    isStopped = true;
    client.disconnect();
  };
}
