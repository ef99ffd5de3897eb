// Keeps a `rate` on the calling thread.
//
// A server counts requests as they arrive, and some take longer to arrive than others. If all tries of a period started
// in one burst, a late burst and a prompt one would fall into the same period there. So two limits hold: the rate itself,
// and a pace that spreads its tries over a second.

import { clamp } from '#core/base';
import { onAbort } from '../runtime/abort.js';
import { now } from '../runtime/clock.js';
import { loadPQueue } from '../runtime/p-queue.js';
import { sleep } from '../runtime/sleep.js';
import { Gate, type Permit } from './gate.js';
import type { RateLimit } from './tries.js';

/** A period is taken to be this much longer, for the same reason. */
const PERIOD_MARGIN = 1.005;
/** The pace has a step of about this length, since timers are too coarse to space single tries. */
const PACE_MS = 25;
/** The pace is a little quicker than the rate, because each of its timers comes late. */
const SPREAD_MS = 920;
/** The first tries open connections and load code, and so arrive up to this much later than the rest. */
const WARM_UP_MS = 100;

export function limitsOf({ count, ms }: RateLimit, paceMs = PACE_MS): { period: RateLimit; pace: RateLimit } {
  const burst = clamp((count * paceMs) / SPREAD_MS, 1, count);
  return {
    period: { count, ms: ms * PERIOD_MARGIN },
    pace: { count: burst, ms: (burst * SPREAD_MS) / count },
  };
}

/** Its timers end when `signal` aborts. */
export function localGate(rate: RateLimit | undefined, signal: AbortSignal): Gate {
  if (!rate) return new Gate({});
  const opened = permitsAt(rate, signal);
  // If p-queue cannot be loaded, the first try hears of it.
  opened.catch(() => {});
  return new Gate({ permit: async () => (await opened)() });
}

async function permitsAt(rate: RateLimit, signal: AbortSignal): Promise<() => Promise<Permit>> {
  const PQueue = await loadPQueue();
  const { period, pace } = limitsOf(rate);
  // A thread may start a try long after it was allowed. So each keeps its place from then until a period after its start.
  const places = new PQueue({ concurrency: period.count });
  const paced = new PQueue({ intervalCap: pace.count, interval: pace.ms, strict: true });
  let firstAt: number | undefined;
  onAbort(signal, () => {
    places.clear();
    paced.clear();
  });
  const keepPlace = async (grant: (permit: Permit) => void): Promise<void> => {
    await paced.add(() => {});
    await new Promise<void>(grant);
    firstAt ??= now();
    await sleep(period.ms + Math.max(0, firstAt + WARM_UP_MS - now()), signal).catch(() => {});
  };
  return () => new Promise((grant) => places.add(() => keepPlace(grant)));
}
