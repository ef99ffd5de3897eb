// The gate of a step or a `map` on a cluster. Workers share it through two keys in Redis, which expire by themselves:
// a sorted set with the times of the latest tries, and a key that exists for as long as a pause lasts.

import { randomUUID } from 'node:crypto';
import { Gate, type Permit } from '../../jobs/gate.js';
import { limitsOf } from '../../jobs/rate.js';
import type { RateLimit } from '../../jobs/tries.js';
import type { Operation } from '../../runtime/operation.js';
import { sleep } from '../../runtime/sleep.js';
import { type OpenRedis, refusedCommand } from '../redis.js';

/** How soon a worker hears of a pause that another has begun, unless it has to ask for permits anyway. */
const LOOK_MS = 50;
/** Each step of the pace comes late by a trip to Redis, so the steps are longer than on one machine. */
const PACE_MS = 60;

/** Only the clock of Redis counts, since those of the workers differ. */
const NOW = `local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000`;

/** Notes a try and returns 0, or returns how many milliseconds are left until the limits allow one. */
const TAKE = `${NOW}
local wait = redis.call('PTTL', KEYS[2])
for at = 2, 4, 2 do
  local oldest = redis.call('ZREVRANGE', KEYS[1], ARGV[at] - 1, ARGV[at] - 1, 'WITHSCORES')[2]
  if oldest then wait = math.max(wait, oldest + ARGV[at + 1] - now) end
end
if wait > 0 then return math.ceil(wait) end
redis.call('ZADD', KEYS[1], now, ARGV[1])
redis.call('ZREMRANGEBYRANK', KEYS[1], 0, -ARGV[2] - 1)
redis.call('PEXPIRE', KEYS[1], math.ceil(ARGV[3] * 2))
return 0`;

/** Moves a try to the time at which it has started. */
const START = `${NOW}
redis.call('ZADD', KEYS[1], 'XX', now, ARGV[1])`;

const PAUSE = `if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[1]) then redis.call('SET', KEYS[1], 1, 'PX', ARGV[1]) end`;

/** `id` is the same on all workers. The gate serves until `operation` ends. */
export async function redisGate(
  redis: OpenRedis,
  id: string,
  rate: RateLimit | undefined,
  operation: Operation,
): Promise<Gate> {
  const { client } = redis;
  const [tries, pause] = [redis.key(`gate:${id}:tries`), redis.key(`gate:${id}:pause`)];
  const fail = (error: unknown): void => operation.fail(refusedCommand(redis, error));

  const take = async (limit: RateLimit): Promise<Permit> => {
    const { period, pace } = limitsOf(limit, PACE_MS);
    const name = randomUUID();
    for (;;) {
      const limits = [period.count, period.ms, pace.count, pace.ms];
      const wait = await client.eval(TAKE, 2, tries, pause, name, ...limits).catch(fail);
      if (wait === 0) return () => void client.eval(START, 1, tries, name).catch(fail);
      await sleep(Number(wait), operation.signal);
    }
  };
  const gate = new Gate({
    permit: rate && (() => take(rate)),
    onPause: (ms) => void client.eval(PAUSE, 1, pause, Math.ceil(ms)).catch(fail),
  });
  const look = (): Promise<void> => client.pttl(pause).then((ms) => gate.pause(ms), fail);
  const follow = async (): Promise<void> => {
    for (;;) await sleep(LOOK_MS, operation.signal).then(look);
  };
  await operation.until(look());
  follow().catch(() => {});
  return gate;
}
