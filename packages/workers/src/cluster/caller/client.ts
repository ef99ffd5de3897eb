import { badOption, checkNames } from '#core/base';
import type { Operation } from '../../runtime/operation.js';
import { checkConnection, type Endpoint } from '../connection.js';
import { Folder } from '../folder.js';
import { checkQueue } from '../protocol.js';
import { Link } from './link.js';
import type { ClusterOptions } from './options.js';
import { type Places, Session } from './session.js';

/** How long the connection stays open after the last call, since one call often follows another. */
const LINGER_MS = 100;

/** The caller's connection to a cluster. It is open for as long as a call is using it. */
export class ClusterClient {
  readonly #endpoint: Endpoint;
  readonly #queue: string;
  readonly #places: Places;
  #link: Promise<Link> | undefined;
  #calls = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: ClusterOptions) {
    // A URL that was given instead of the options is not shown, since it may hold a password.
    if (typeof options !== 'object')
      throw badOption('The options of Cluster', '{ connection, sharedDir }', typeof options);
    checkNames('Cluster', options, ['connection', 'sharedDir', 'tasksDir', 'queue']);
    const { connection, sharedDir, tasksDir, queue } = options;
    this.#endpoint = checkConnection(connection);
    this.#queue = checkQueue(queue);
    this.#places = {
      shared: new Folder('sharedDir (--shared-dir)', sharedDir),
      tasks: tasksDir === undefined ? undefined : new Folder('tasksDir', tasksDir),
    };
  }

  /**
   * Opens a session that ends with `operation`. The returned `threads` is how many requests to send at once: up to
   * twice what the workers have, so that none of them waits for Redis.
   */
  async enter(operation: Operation, mostThreads: number): Promise<{ session: Session; threads: number }> {
    let session: Session | undefined;
    operation.signal.throwIfAborted();
    this.#calls++;
    clearTimeout(this.#timer);
    operation.defer(async () => {
      await session?.close();
      if (--this.#calls === 0) this.#timer = setTimeout(() => this.close(), LINGER_MS);
    });
    this.#link ??= Link.open(this.#endpoint, this.#queue).catch((error) => {
      this.#link = undefined;
      throw error;
    });
    const link = await operation.until(this.#link);
    const threads = await operation.until(link.liveness.countThreads());
    operation.signal.throwIfAborted();
    session = new Session(link, this.#places);
    return { session, threads: Math.min(mostThreads, threads * 2) };
  }

  async close(): Promise<void> {
    const link = this.#link;
    clearTimeout(this.#timer);
    this.#link = undefined;
    await link?.then(
      (opened) => opened.close(),
      () => {},
    );
  }
}
