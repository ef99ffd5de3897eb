// Workers say that they are alive in one sorted set of the queue. Each member describes a worker, and its score is the
// time of that worker's last heartbeat. All times are those of Redis, so the machines' clocks need not agree.

import type { OpenRedis } from './redis.js';

export interface WorkerInfo {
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

/** Replaces the heartbeat that the worker wrote as `before`. */
export async function writeHeartbeat(
  redis: OpenRedis,
  worker: WorkerInfo,
  before: WorkerInfo,
): Promise<void> {
  await redis.client.eval(WRITE, 1, redis.key('workers'), JSON.stringify(worker), JSON.stringify(before));
}

export async function removeHeartbeat(redis: OpenRedis, worker: WorkerInfo): Promise<void> {
  await redis.client.zrem(redis.key('workers'), JSON.stringify(worker));
}

/** The latest comes last. */
export async function readHeartbeats(redis: OpenRedis): Promise<Heartbeat[]> {
  const [now, flat] = (await redis.client.eval(READ, 1, redis.key('workers'))) as [number, string[]];
  return Array.from({ length: flat.length / 2 }, (_, index) => {
    const at = Number(flat[index * 2 + 1]);
    return { ...(JSON.parse(flat[index * 2] as string) as WorkerInfo), at, age: now - at };
  });
}
