// The `piscina` option of a pool: the Piscina that lends its threads, and what Spillway needs of it.

import { createRequire } from 'node:module';
import type { MessagePort, Worker } from 'node:worker_threads';
import { badOption, messageOf, SpillwayError } from '#core/base';

/** A Piscina of version 5. Only what Spillway uses is declared, so that a program needs none of piscina's types. */
export interface PiscinaPool {
  readonly maxThreads: number;
  readonly queueSize: number;
  readonly completed: number;
  readonly threads: readonly Worker[];
  readonly options: { readonly loadBalancer?: unknown };
  run(task: unknown, options: object): Promise<unknown>;
}

interface KnownOptions {
  readonly minThreads?: number;
  readonly maxThreads?: number;
  readonly loadBalancer?: unknown;
}

/** The options of piscina's constructor. The first form takes piscina's own interface, and the second any literal. */
export type PiscinaOptions = KnownOptions | (KnownOptions & Readonly<Record<string, unknown>>);

interface OwnPiscina extends PiscinaPool {
  on(event: 'error', listener: (error: unknown) => void): void;
  destroy(): Promise<void>;
}

/** Threads that end when idle give their WebAssembly memory back. With `atomics`, a task's timers stop between leases. */
const OWN_DEFAULTS = { minThreads: 0, idleTimeout: 1000, atomics: 'disabled' };

export interface Lender {
  readonly piscina: PiscinaPool;
  /** Ends a Piscina that was made for the pool. One that the application gave stays open. */
  close(): Promise<void>;
}

/** What a lease hands to piscina as its task. */
export interface LeaseTask {
  readonly port: MessagePort;
}

export function openLender(given: PiscinaPool | PiscinaOptions, threads: number): Lender {
  if (typeof given !== 'object' || !given || Array.isArray(given))
    throw badOption('piscina', 'a Piscina, or the options for one', given);
  if ((isPiscina(given) ? given.options : given).loadBalancer !== undefined)
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      "A Piscina with a loadBalancer cannot run Spillway's work, which needs a thread to itself. Leave out loadBalancer, or the option piscina.",
    );
  if (isPiscina(given)) return { piscina: given, close: async () => {} };
  const piscina = createPiscina({
    ...OWN_DEFAULTS,
    maxThreads: Math.max(threads, Number(given.minThreads) || 0),
    ...given,
  });
  piscina.on('error', (error) =>
    process.emitWarning(`An idle thread of the Piscina ended: ${messageOf(error)}`, 'SpillwayWarning'),
  );
  return { piscina, close: () => piscina.destroy() };
}

function isPiscina(given: PiscinaPool | PiscinaOptions): given is PiscinaPool {
  return 'run' in given && typeof given.run === 'function';
}

function createPiscina(options: PiscinaOptions): OwnPiscina {
  const { Piscina } = createRequire(import.meta.url)('piscina') as {
    Piscina: new (options: PiscinaOptions) => OwnPiscina;
  };
  try {
    return new Piscina(options);
  } catch (cause) {
    throw new SpillwayError('SPILLWAY_OPTION', `Piscina refuses its options: ${messageOf(cause)}`, { cause });
  }
}
