import { task } from 'spillway';
import { expect, test } from 'vitest';
import { randomSource } from '../support/random.js';
import { collect, range, testPool } from '../support/threads.js';
import { mostAtOnce } from '../tasks/mixed.js';

const mixed = task(new URL('../tasks/mixed.js', import.meta.url));
const CODES = {
  throw: undefined,
  die: 'SPILLWAY_WORKER',
  late: 'SPILLWAY_TIMEOUT',
  stuck: 'SPILLWAY_TIMEOUT',
};
const timeout = 400;

function inputsOf(plans) {
  const clock = new BigInt64Array(new SharedArrayBuffer(2 ** 16));
  const calls = new Int32Array(new SharedArrayBuffer(4 * plans.length));
  return { clock, calls, inputs: plans.map((tries, id) => ({ id, tries, clock, calls })) };
}

/** The try that ends a job: the first that succeeds, or the last that it gets. */
const lastTry = (tries) => tries.findIndex((how) => !(how in CODES)) + 1 || tries.length;

test.each(['run', 'map'])(
  'after a try that ends late, %s gives the result of the next, once',
  async (method) => {
    const pool = testPool(1);
    const { inputs, calls } = inputsOf([['late', 'quick'], ['quick']]);
    const options = { timeout, retries: 2 };
    const results = await (method === 'map'
      ? collect(pool.map(mixed, inputs, options))
      : Promise.all(inputs.map((input) => pool.run(mixed, input, options))));
    expect([results, [...calls]]).toEqual([
      [
        { id: 0, attempt: 2 },
        { id: 1, attempt: 1 },
      ],
      [2, 1],
    ]);
  },
);

test('jobs that time out while they spin still take turns on one thread', async () => {
  const pool = testPool(1);
  const { inputs, clock } = inputsOf(Array(3).fill(['stuck']));
  const codes = inputs.map((input) => pool.run(mixed, input, { timeout: 50 }).catch(({ code }) => code));
  expect([await Promise.all(codes), mostAtOnce(clock)]).toEqual([Array(3).fill('SPILLWAY_TIMEOUT'), 1]);
});

test.each([1, 2, 3])(
  'in a random mix of jobs on %i threads, each settles once and as its tries say',
  async (threads) => {
    const { pick } = randomSource(threads);
    const kinds = ['quick', 'quick', 'quick', 'quick', 'slow', 'slow', 'throw', 'throw', 'die', 'late'];
    const draw = () => (pick(range(30)) === 0 ? 'stuck' : pick(kinds));
    const count = 6 * threads;
    // A failure ends a whole map, so its jobs succeed on their last try.
    const plans = range(count * 2).map((id) => [draw(), id < count ? draw() : 'quick']);
    const { inputs, clock, calls } = inputsOf(plans);
    const pool = testPool(threads);
    const options = { timeout, retries: 1 };

    const [mapped, ...ran] = await Promise.all([
      collect(pool.map(mixed, inputs.slice(count), { ...options, maxDisk: '1MiB' })),
      ...inputs
        .slice(0, count)
        .map((input) => pool.run(mixed, input, options).catch(({ code }) => ({ code }))),
    ]);
    const expected = plans.map((tries, id) => {
      const how = tries[lastTry(tries) - 1];
      return how in CODES ? { code: CODES[how] } : { id, attempt: lastTry(tries) };
    });
    const failed = expected.filter((each) => 'code' in each).length;
    expect([...ran, ...mapped]).toEqual(expected);
    expect([...calls]).toEqual(plans.map(lastTry));
    expect(mostAtOnce(clock)).toBeLessThanOrEqual(threads);
    expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: plans.length - failed, failed });
  },
);
