import { expect, test } from 'vitest';
import { checkMemory } from './options.js';

test.each([
  [4096, 4096],
  ['4096', 4096],
  ['64MiB', 64 * 2 ** 20],
  ['64m', 64 * 2 ** 20],
  ['1.5 GiB', 1.5 * 2 ** 30],
  ['64MB', 64e6],
])('a memory of %j is %i bytes', (size, bytes) => {
  expect(checkMemory(size)).toBe(bytes);
});

test.each(['', '64 apples', '-1M', -1, Number.NaN, Infinity, true, null, {}])(
  'a memory of %j is refused',
  (size) => {
    expect(() => checkMemory(size)).toThrow(/^memory must be/);
  },
);
