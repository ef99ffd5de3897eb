// The only place that loads bullmq and ioredis, which are optional.

import type { Cluster, ClusterOptions, Redis, RedisOptions } from 'ioredis';
import { codeOf, loadDependency, messageOf, SpillwayError } from '#core/base';
import type { Endpoint } from './connection.js';
import { within } from './waits.js';

const CONNECT_TIMEOUT_MS = 3000;
export const RECONNECT_MS = 250;

/** These override the user's: a command waits for as long as Redis is away, and the call decides when to give up. */
const OUR_OPTIONS = {
  lazyConnect: true,
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  commandTimeout: undefined,
  socketTimeout: undefined,
  disconnectTimeout: 0,
  replyMapping: 'legacy',
  // The check sends INFO, which an ACL may forbid.
  enableReadyCheck: false,
} as const;

type Client = Redis | Cluster;

export interface OpenRedis {
  readonly bullmq: typeof import('bullmq');
  readonly client: Client;
  /** Its host and port, for messages. */
  readonly address: string;
  readonly queue: string;
  /** What BullMQ's Queue and Worker have to be given. */
  readonly options: {
    readonly connection: Client;
    readonly prefix: string;
    readonly skipVersionCheck: boolean;
  };
  /** The name of one of the queue's keys. */
  key(name: string): string;
}

type IoRedis = Pick<typeof import('ioredis'), 'Redis' | 'Cluster'>;

/** Fails promptly at first. A connection that is lost later is made again. */
export async function openRedis(endpoint: Endpoint, queue: string): Promise<OpenRedis> {
  const [bullmq, ioredis] = loadPackages();
  let client = createClient(ioredis, endpoint);
  const address = addressOf('nodes' in endpoint ? endpoint.nodes[0] : client.options);

  const connect = async (): Promise<boolean> => {
    await whenReady(client);
    const [info, slots] = await Promise.allSettled([client.info('server'), client.cluster('SLOTS')]);
    if (client instanceof ioredis.Redis && slots.status === 'fulfilled') {
      client.disconnect();
      client = createClient(ioredis, clusterAround(client.options, slots.value));
      await whenReady(client);
    }
    // Without a password ioredis may get as far as its first command.
    await client.exists(`bull:${queue}:meta`);
    return info.status === 'fulfilled';
  };
  try {
    const allowsInfo = await within(connect(), CONNECT_TIMEOUT_MS, () => new Error('it does not answer'));
    // From now on, commands are held back while a restarted Redis loads its data.
    if (client instanceof ioredis.Redis) client.options.enableReadyCheck = allowsInfo;
    // A script may touch only one slot of a Redis Cluster. The hash tag puts all keys of the queue in one.
    const prefix = client.isCluster ? `bull:{${queue}}` : 'bull';
    const options = { connection: client, prefix, skipVersionCheck: !allowsInfo };
    return { bullmq, client, address, queue, options, key: (name) => `${prefix}:${queue}:${name}` };
  } catch (error) {
    client.disconnect();
    const cause = messageOf(error)
      .replace(/^NOAUTH.*/, 'it needs a password')
      .replace(/\.$/, '');
    // It is not given as the cause, since ioredis puts the arguments of AUTH on its errors.
    const message = `Cannot use Redis at ${address}: ${cause || codeOf(error)}. Check that it runs, and the address and password.`;
    throw new SpillwayError('SPILLWAY_IO', message);
  }
}

/** `import()` would take twice as long, since it searches all their files for the names of exports. */
function loadPackages(): [OpenRedis['bullmq'], IoRedis] {
  try {
    return [loadDependency('bullmq', 'for a cluster'), loadDependency('ioredis', 'for a cluster')];
  } catch (error) {
    const { cause } = error as Error;
    if (codeOf(cause) !== 'MODULE_NOT_FOUND') throw error;
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'A cluster needs two more packages. Run: npm install bullmq ioredis',
      { cause },
    );
  }
}

/** Whether Redis has refused a command for good, unlike one that is loading, failing over or out of reach. */
export function isRefusal(error: unknown): boolean {
  const isPassing = /^(LOADING|BUSY|CLUSTERDOWN|MASTERDOWN|TRYAGAIN|READONLY|UNBLOCKED)\b/.test(
    messageOf(error),
  );
  return (error as Error).name === 'ReplyError' && !isPassing;
}

export function refusedCommand({ address }: OpenRedis, error: unknown): SpillwayError {
  return new SpillwayError('SPILLWAY_IO', `Redis at ${address} refused a command: ${messageOf(error)}`);
}

export function noAnswer({ address }: OpenRedis): SpillwayError {
  return new SpillwayError('SPILLWAY_IO', `Redis at ${address} no longer answers. Check that it runs.`);
}

function createClient({ Redis, Cluster }: IoRedis, endpoint: Endpoint): Client {
  const retry = (): number => RECONNECT_MS;
  if (!('nodes' in endpoint)) {
    const options = { ...endpoint.options, ...OUR_OPTIONS, retryStrategy: retry };
    return endpoint.url ? new Redis(endpoint.url, options) : new Redis(options);
  }
  return new Cluster(endpoint.nodes, {
    ...endpoint.options,
    lazyConnect: true,
    enableOfflineQueue: true,
    scaleReads: 'master',
    clusterRetryStrategy: retry,
    redisOptions: { ...endpoint.options.redisOptions, ...OUR_OPTIONS },
  });
}

/** Rejects at the first error. A timeout does not count, since a blocked event loop causes one too. */
function whenReady(client: Client): Promise<void> {
  return new Promise((resolve, reject) => {
    client.once('ready', resolve).on('error', (error: Error & { lastNodeError?: Error }) => {
      const cause = error.lastNodeError ?? error;
      if (!/timeout|timedout/i.test(cause.message)) reject(cause);
    });
    client.connect().catch(() => {});
  });
}

/** For an address that has turned out to be one node of a Redis Cluster. `slots` is its answer to CLUSTER SLOTS. */
function clusterAround({ host, port, path, ...redisOptions }: RedisOptions, slots: unknown): Endpoint {
  const masters = (slots as [from: number, to: number, master: [string, number]][]).map(([, , master]) => ({
    host: master[0] || host,
    port: master[1],
  }));
  // A certificate is for the host's name, so that is not replaced by its address.
  const options: ClusterOptions = { redisOptions, dnsLookup: (name, found) => found(null, name) };
  return { nodes: path ? masters : [{ host, port }, ...masters], options };
}

function addressOf(node: unknown): string {
  if (typeof node !== 'object') return String(node).replace(/^.*[@]|^\w+:\/\/|[?].*$/g, '');
  const { host, port, path, sentinels, name } = node as RedisOptions;
  if (sentinels) return `the master '${name}' of the sentinel ${addressOf(sentinels[0])}`;
  return path ?? `${host}:${port}`;
}
