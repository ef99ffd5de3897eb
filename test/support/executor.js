import { Piscina } from 'piscina';
import { Pool } from 'spillway';

/** A pool on a Piscina with its default options, whose threads end as soon as they are idle. */
export const piscinaPool = (threads) => new Pool({ threads, piscina: new Piscina({ maxThreads: threads }) });

/** The pool of a fault sweep. `EXECUTOR=piscina` moves it to a Piscina, which keeps its threads from one fault to the next. */
export const sweptPool = (threads) =>
  process.env.EXECUTOR === 'piscina'
    ? new Pool({ threads, piscina: new Piscina({ minThreads: threads, maxThreads: threads }) })
    : new Pool({ threads });
