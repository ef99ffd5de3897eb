import { expect, onTestFinished, test, vi } from 'vitest';
import { range, testPool } from '../support/threads.js';

test('jobs warn once of a retryAfter that is text', async () => {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  const refuses = (input, { attempt }) => {
    if (attempt === 1) throw Object.assign(new Error('later'), { retryAfter: '120' });
    return input;
  };
  const pool = testPool(1);
  expect([await pool.run(refuses, 7, { retries: 1 }), spy.mock.calls.length]).toEqual([7, 1]);
  expect(await pool.map(refuses, range(3), { retries: 1 }).toArray()).toEqual(range(3));
  expect(spy.mock.calls).toEqual([
    [expect.stringMatching(/retryAfter is '120'.* \* 1000/), 'SpillwayWarning'],
  ]);
});
