// The only place that loads bullmq and ioredis, which are optional.

import type { Redis, RedisOptions } from 'ioredis';
import { codeOf, messageOf, SpillwayError } from '#core/base';

/** A URL such as `redis://:password@host:6379/0`, or the options of ioredis. */
export type Connection = string | object;

const CONNECT_TIMEOUT_MS = 3000;
const RECONNECT_MS = 250;

export interface OpenRedis {
  readonly bullmq: typeof import('bullmq');
  readonly client: Redis;
  /** Its host and port, for messages. */
  readonly address: string;
}

/** The value is not shown, since it may hold a password. */
export function checkConnection(connection: Connection): Connection {
  const { keyPrefix } = Object(connection).options ?? Object(connection);
  if (keyPrefix)
    throw new SpillwayError('SPILLWAY_OPTION', 'BullMQ takes no keyPrefix. Keep clusters apart with queue.');
  const isUrl =
    typeof connection === 'string' && /^rediss?:\/\//.test(connection) && URL.canParse(connection);
  if (isUrl || (typeof connection === 'object' && connection !== null)) return connection;
  const message =
    'connection (--redis) must be a URL such as redis://host:6379, or the options of ioredis. Percent-encode a password.';
  throw new SpillwayError('SPILLWAY_OPTION', message);
}

/** Fails promptly at first. A connection that is lost later is made again. */
export async function openRedis(connection: Connection): Promise<OpenRedis> {
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch((cause) => {
    if (codeOf(cause) !== 'ERR_MODULE_NOT_FOUND') throw cause;
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'A cluster needs two more packages. Run: npm install bullmq ioredis',
      { cause },
    );
  });
  const ours = {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    disconnectTimeout: 0,
  };
  const given = connection instanceof Redis ? connection.options : connection;
  const client =
    typeof given === 'string' ? new Redis(given, ours) : new Redis({ ...(given as RedisOptions), ...ours });
  const address = client.options.path ?? `${client.options.host}:${client.options.port}`;
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_TIMEOUT_MS);
      client.on('error', reject).connect().then(resolve, reject);
    });
    return { bullmq, client, address };
  } catch (error) {
    client.disconnect();
    const cause = messageOf(error)
      .replace(/^NOAUTH.*/, 'it needs a password')
      .replace(/\.$/, '');
    // It is not given as the cause, since ioredis puts the arguments of AUTH on its errors.
    const message = `Cannot use Redis at ${address}: ${cause || codeOf(error)}. Check that it runs, and the address and password.`;
    throw new SpillwayError('SPILLWAY_IO', message);
  } finally {
    clearTimeout(timer);
  }
}
