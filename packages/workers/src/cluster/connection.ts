// Checks the `connection` option. ioredis ignores what it does not know and then goes to its default address, so
// whatever names no address is refused here. No message shows a value, since that may hold a password.

import type { ClusterNode, ClusterOptions, RedisOptions } from 'ioredis';
import { SpillwayError } from '#core/base';

/** A URL such as `redis://:password@host:6379/0`, the options of ioredis, or an ioredis client or Cluster. */
export type Connection = string | object;

/** What it takes to open connections of our own. */
export type Endpoint =
  | { readonly url?: string; readonly options: RedisOptions }
  | { readonly nodes: ClusterNode[]; readonly options: ClusterOptions };

type ConnectionFields = Record<string, unknown>;

const FORMS = 'a URL such as redis://host:6379, the options of ioredis, or an ioredis client or Cluster';
/** Where other libraries, and the options of an ioredis Cluster, keep an address. */
const FOREIGN_OPTIONS = [
  'hostname',
  'socket',
  'uri',
  'connectionString',
  'connection',
  'redis',
  'addresses',
  'nodes',
  'rootNodes',
  'startupNodes',
  'redisOptions',
];

export function checkConnection(connection: Connection): Endpoint {
  if (typeof connection !== 'object' || connection === null || connection instanceof URL)
    return { url: checkUrl(connection), options: {} };
  if (Array.isArray(connection))
    throw refusal('is an array. For a Redis Cluster, give the URL of any one node');
  const given = connection as ConnectionFields;
  if (typeof given.then === 'function') throw refusal('is a promise. Await it first');
  if (
    ['connect', 'duplicate', 'sendCommand', 'customCommand'].some((name) => typeof given[name] === 'function')
  )
    return endpointOfClient(given);

  const { url, ...options } = given;
  refuseKeyPrefix(options.keyPrefix);
  if (url !== undefined) return { url: checkUrl(url), options };
  checkAddress(given);
  return { options };
}

function checkUrl(given: unknown): string {
  const text = given instanceof URL ? given.href : given;
  const url = typeof text === 'string' && /^rediss?:\/\//.test(text) && URL.canParse(text) && new URL(text);
  if (!url) throw refusal(`must be ${FORMS}. Percent-encode a password`);
  if (!url.hostname && !url.searchParams.get('path'))
    throw refusal('is a URL without a host. Write redis://host:6379');
  refuseKeyPrefix(url.searchParams.get('keyPrefix'));
  return text as string;
}

function checkAddress(options: ConnectionFields): void {
  const { host, port, path, sentinels, Connector } = options;
  if (path || sentinels || Connector) return;
  if (port !== undefined && !(Number(port) > 0 && Number(port) < 2 ** 16))
    throw refusal('has a port that is no number from 1 to 65535');
  if (host) return;
  const foreign = FOREIGN_OPTIONS.find((name) => options[name] !== undefined);
  if (foreign) throw refusal(`has ${foreign}, from which ioredis takes no address. Give ${FORMS}`);
  const empty = ['url', 'host'].find((name) => name in options);
  if (empty) throw refusal(`has an empty ${empty}. Check the variable that it comes from`);
  if (port === undefined) throw refusal('names no address. Give url, host, port, path or sentinels');
}

/** Only its settings are taken. It may come from another copy of ioredis, so its class tells nothing. */
function endpointOfClient(client: ConnectionFields): Endpoint {
  const options = Object(client.options) as RedisOptions & ClusterOptions;
  if (typeof client.defineCommand !== 'function' || !('enableOfflineQueue' in options))
    throw refusal(
      `is a client of ${libraryOf(client)}, and Spillway connects through ioredis. Give its URL instead`,
    );
  refuseKeyPrefix(options.keyPrefix || options.redisOptions?.keyPrefix);
  return client.isCluster ? { nodes: client.startupNodes as ClusterNode[], options } : { options };
}

function libraryOf(client: ConnectionFields): string {
  if ('isOpen' in client) return 'node-redis';
  if ('customCommand' in client) return 'Valkey GLIDE';
  return 'send' in client && 'connected' in client ? 'Bun' : `the class ${client.constructor?.name}`;
}

function refuseKeyPrefix(keyPrefix: unknown): void {
  if (keyPrefix)
    throw new SpillwayError('SPILLWAY_OPTION', 'BullMQ takes no keyPrefix. Keep clusters apart with queue.');
}

function refusal(reason: string): SpillwayError {
  return new SpillwayError('SPILLWAY_OPTION', `connection (--redis) ${reason}.`);
}
