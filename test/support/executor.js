import { Piscina } from 'piscina';
import { Pool } from 'spillway';

/** A pool on a Piscina with its default options, whose threads end as soon as they are idle. */
export const piscinaPool = (threads) => new Pool({ threads, piscina: new Piscina({ maxThreads: threads }) });

/** The pool of a fault sweep. `EXECUTOR=piscina` moves the sweep to a Piscina. */
export const sweptPool = (threads) =>
  process.env.EXECUTOR === 'piscina' ? piscinaPool(threads) : new Pool({ threads });
