// A task whose every try behaves as its input says, and which keeps count of the tries that spin at once.

// `clock` is shared memory: the number of spins so far, and then the start and the latest time of each. A spin keeps
// writing the time, since a thread that is ended cannot say so.
const SPINNING = 0;
const CELLS = 1;
const now = () => Number(process.hrtime.bigint() / 1000n);

function spin(ms, clock) {
  const cell = CELLS + Number(Atomics.add(clock, SPINNING, 1n));
  const start = now();
  for (let time = start; time - start < ms * 1000; time = now()) {
    Atomics.store(clock, cell * 2, BigInt(start));
    Atomics.store(clock, cell * 2 + 1, BigInt(time));
  }
}

export default function mixed({ id, tries, clock, calls }, job) {
  Atomics.add(calls, id, 1);
  const how = tries[job.attempt - 1];
  if (how === 'throw') throw new Error('thrown');
  if (how === 'die') process.exit(1);
  if (how === 'slow') spin(5, clock);
  // It outlasts its timeout, and returns before its thread would be ended.
  if (how === 'late') for (const { signal } = job; !signal.aborted; ) spin(50, clock);
  if (how === 'stuck') spin(Infinity, clock);
  return { id, attempt: job.attempt };
}

/** The most spins that were ever under way at one moment. */
export function mostAtOnce(clock) {
  const spans = Array.from({ length: Number(clock[SPINNING]) }, (_, index) =>
    clock.subarray((CELLS + index) * 2, (CELLS + index + 1) * 2),
  );
  return Math.max(
    0,
    ...spans.map(([start]) => spans.filter(([from, to]) => from <= start && start < to).length),
  );
}
