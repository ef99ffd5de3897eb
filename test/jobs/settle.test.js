import { expect, test } from 'vitest';
import { coded } from '../support/errors.js';
import { range, testPool, work } from '../support/threads.js';

function half(n) {
  if (n % 97 < 2) throw new RangeError(`not ${n}`);
  return n / 2;
}

test.each([{}, { memory: '1KiB' }, { order: 'arrival' }])(
  'a map with settle and %o gives what Promise.allSettled gives, with each input',
  async (options) => {
    const pool = testPool(2);
    const inputs = range(3000);
    const expected = await Promise.allSettled(inputs.map(async (n) => half(n)));
    const results = await pool.map(half, inputs, { settle: true, ...options }).toArray();
    if (options.order) results.sort((a, b) => a.input - b.input);
    const plain = ({ status, value, reason }, input) => [input, status, value, String(reason)];
    expect(results.map((each) => plain(each, each.input))).toEqual(expected.map(plain));
    const failed = expected.filter(({ reason }) => reason).length;
    expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 3000 - failed, failed });
  },
);

test('settle goes on past a dead thread, a timeout, and values that cannot cross threads', async () => {
  const act = (how) => {
    if (how === 'exit') process.exit(1);
    while (how === 'spin');
    return how === 'function' ? () => {} : how;
  };
  const inputs = ['a', 'exit', 'b', 'spin', 'function', Symbol('input'), 'c'];
  const results = await testPool(1).map(act, inputs, { settle: true, timeout: 500 }).toArray();
  expect(results.map(({ input }) => input)).toEqual(inputs);
  expect(results.map(({ value, reason }) => value ?? reason.code.replace('SPILLWAY_', ''))).toEqual(
    'a WORKER b TIMEOUT INPUT INPUT c'.split(' '),
  );
});

test('settle does not hide an abort, or a source that fails', async () => {
  const pool = testPool(1);
  function* broken() {
    yield 1;
    throw new Error('no more inputs');
  }
  await expect(pool.map(work('echo'), broken(), { settle: true }).toArray()).rejects.toThrow('no more');
  const results = pool.map(work('nap'), [1e6, 1e6], { settle: true, signal: AbortSignal.timeout(20) });
  await expect(results.toArray()).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(() => pool.map(work('echo'), [], { settle: 'yes' })).toThrow(coded('OPTION', /settle/));
});
