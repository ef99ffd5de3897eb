// Workers say that they are alive in one sorted set of the queue. Each member describes a worker, and its score is the
// time of that worker's last heartbeat. All times are those of Redis, so the machines' clocks need not agree.

import { randomUUID } from 'node:crypto';
import { version } from '../tasks/version.js';
import { noAnswer, type OpenRedis, refusedCommand } from './redis.js';
import { waits, within } from './waits.js';

interface WorkerInfo {
  readonly id: string;
  readonly version: string;
  /** Zero once it takes no more requests, and only finishes those that it has. */
  readonly threads: number;
}

export interface Heartbeat extends WorkerInfo {
  readonly at: number;
  readonly age: number;
}

/** The heartbeat of a worker that was killed is dropped after this long. */
const KEPT_MS = 60_000;
const NOW = `local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)`;
const WRITE = `${NOW}
  redis.call('ZREM', KEYS[1], ARGV[2])
  redis.call('ZADD', KEYS[1], now, ARGV[1])
  redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now - ${KEPT_MS})
  redis.call('PEXPIRE', KEYS[1], ${KEPT_MS})`;
const READ = `${NOW}
  return { now, redis.call('ZRANGE', KEYS[1], 0, -1, 'WITHSCORES') }`;

/**
 * Tells callers that this worker is alive, until it has finished its last request. After `drain`, new calls no longer
 * count on it, and those that it works for go on waiting. Rejects if the first heartbeat is refused.
 */
export async function startHeartbeat(
  redis: OpenRedis,
  threads: number,
  complain: (message: string) => void,
): Promise<{ drain(): void; stop(): Promise<unknown> }> {
  const [{ client }, key] = [redis, redis.key('workers')];
  const worker: WorkerInfo = { id: randomUUID(), version: version(), threads };
  const serving = JSON.stringify(worker);
  let current = serving;
  let beating: Promise<unknown> | undefined;
  const beat = (): Promise<unknown> =>
    client
      .eval(WRITE, 1, key, current, serving)
      .catch((error) => Promise.reject(refusedCommand(redis, error)));
  await beat();
  // While Redis is away, one heartbeat waits for it.
  const timer = setInterval(() => {
    beating ??= beat()
      .catch(({ message }) => complain(message))
      .finally(() => (beating = undefined));
  }, waits.beat);
  return {
    drain() {
      current = JSON.stringify({ ...worker, threads: 0 });
      beat().catch(() => {});
    },
    stop() {
      clearInterval(timer);
      return within(client.zrem(key, current), waits.beat, () => noAnswer(redis)).catch(() => {});
    },
  };
}

/** The latest comes last. */
export async function readHeartbeats(redis: OpenRedis): Promise<Heartbeat[]> {
  const [now, flat] = (await redis.client.eval(READ, 1, redis.key('workers'))) as [number, string[]];
  return Array.from({ length: flat.length / 2 }, (_, index) => {
    const at = Number(flat[index * 2 + 1]);
    return { ...(JSON.parse(flat[index * 2] as string) as WorkerInfo), at, age: now - at };
  });
}
