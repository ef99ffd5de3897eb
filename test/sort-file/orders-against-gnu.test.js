// Each of GNU sort's orders, on many lines that are made to lie close together in it.

import { expect, test } from 'vitest';
import { EFFORT } from '../support/effort.js';
import { gnu, isGnu, isReferenceGnu, settingsOf } from '../support/gnu-sort.js';
import { randomSource } from '../support/random.js';
import { memorySandbox } from '../support/sandbox.js';
import { sortEveryWay, sortOneWay, WAYS } from '../support/sorting.js';

const { below, pick } = randomSource();
const EVERY_BYTE = Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte)).filter(
  (each) => each !== '\n',
);
const linesOf = (tokens, most) =>
  Array.from({ length: 2000 * EFFORT }, () =>
    Array.from({ length: below(most + 1) }, () => pick(tokens)).join(''),
  );
const bytesOf = (lines) => Buffer.from(`${lines.join('\n')}\n`, 'latin1');

/** Decimal numbers at, just above and just below the values halfway between neighbouring long doubles. */
function halfwayNumbers() {
  const exactly = (integer, power) =>
    power < 0 ? [integer * 5n ** BigInt(-power), power] : [integer << BigInt(power), 0];
  return [-16_446, -16_440, -1100, -70, -64, -20, 0, 1, 30, 1000, 16_319].flatMap((power) =>
    [0n, 2n ** 64n, 2n ** 64n + 2n * BigInt(below(2 ** 30)), 2n ** 65n - 4n].flatMap((even) =>
      [0n, 1n, 2n, 3n, 4n].flatMap((step) => {
        const [digits, exponent] = exactly(even + step, power);
        const beside = [-1n, 1n].map((nudge) => `${digits * 10n ** 30n + nudge}e${exponent - 30}`);
        return [`${digits}e${exponent}`, `0x${(even + step).toString(16)}p${power}`, ...beside];
      }),
    ),
  );
}

// biome-ignore format: a table
const CASES = [
  ['-V', 'versions', () => linesOf(['.', '.', '0', '1', '2', '10', 'a', 'B', '~', '-', '.gz', '.a1', '99999999', '\0', '\xff'], 6)],
  ['-V', 'any bytes', () => linesOf(EVERY_BYTE, 2)],
  ['-V', 'long numbers', () => linesOf(['0', '1', '9'.repeat(7), '1'.repeat(250), '.'], 5)],
  ['-h', 'sizes', () => linesOf([...'001259..-- kKmMGTPEZYRQi+', '1024'], 5)],
  ['-fh', 'sizes', () => linesOf([...'0012.-kKmMgGe'], 4)],
  ['-g', 'numbers', () => linesOf([...'00159..-+eEpf \v', '0x', '0X', 'e-', 'inf', 'INFINITY', '4932', '4951', '9'.repeat(20)], 6)],
  ['-g', 'numbers that round alike', halfwayNumbers],
  ['-M', 'months', () => linesOf([...'jan Feb MAR apr may jun JUL aug sep oct nov dec ja x 1'.split(' '), ' ', '\t'], 3)],
  ['-d', 'any bytes', () => linesOf(EVERY_BYTE, 3)],
  ['-fi', 'any bytes', () => linesOf(EVERY_BYTE, 3)],
];

test.skipIf(!isReferenceGnu).each(CASES)(
  '%s orders and ties %s as GNU sort does',
  async (flag, _, makeLines) => {
    const box = memorySandbox();
    const content = bytesOf(makeLines());
    for (const [flags, way] of [
      [[flag, '-s'], WAYS[0]],
      [[flag, '-ru'], WAYS[1]],
    ]) {
      const [options, extras] = settingsOf([...flags, '--format=lines', '--encoding=utf-8']);
      const { bytes } = await sortOneWay(box, 'in', content, options, way, extras);
      expect(bytes.toString('latin1')).toBe(gnu(flags, content).stdout.toString('latin1'));
    }
  },
);

test('-g puts NaN after what is no number, and before every number', async () => {
  const { text } = await sortEveryWay(
    memorySandbox(),
    'in',
    '-inf\n-nan\n1\nnan\nx\nNaN\n',
    ...settingsOf(['-gs']),
  );
  expect(text).toBe('x\nnan\nNaN\n-nan\n-inf\n1\n');
});

test.skipIf(!isGnu).each([
  [['-R'], (line) => line],
  [['-Rf'], (line) => line.toUpperCase()],
  [['-RVd', '-s'], (line) => line.replace(/[-,]/g, '')],
  [['-t,', '-k1,1R', '-k2n'], (line) => line.split(',')[0]],
  [['-t,', '-k1,1Rr', '-u'], (line) => line.split(',')[0]],
])('%j makes the groups of GNU sort, each in its order', async (flags, keyOf) => {
  const content = bytesOf(linesOf([...'aAb-,01', 'eight by'], 4).slice(0, 1000));
  const groupsOf = (bytes) => {
    const groups = [];
    for (const line of bytes.toString().split('\n').slice(0, -1)) {
      if (groups.length === 0 || keyOf(groups.at(-1)[0]) !== keyOf(line)) groups.push([]);
      groups.at(-1).push(line);
    }
    return groups.map((lines) => lines.join('\n')).sort();
  };
  const { bytes } = await sortEveryWay(memorySandbox(), 'in', content, ...settingsOf(flags));
  expect(groupsOf(bytes)).toEqual(groupsOf(gnu(flags, content).stdout));
});

test('-R shuffles anew each time, and alike with the same --random-source', async () => {
  const box = memorySandbox();
  const count = 2000;
  const content = bytesOf(Array.from({ length: count }, (_, index) => index));
  const shuffled = async (...flags) => {
    const [options, extras] = settingsOf(['-R', ...flags]);
    return (await sortOneWay(box, 'in', content, options, WAYS[0], extras)).bytes.toString();
  };
  const seeded = (seed) => shuffled('--random-source', box.write('seed', seed));
  expect(await shuffled()).not.toBe(await shuffled());
  const first = await seeded('sixteen bytes: 1');
  expect(await seeded('sixteen bytes: 1')).toBe(first);
  expect(await seeded('sixteen bytes: 2')).not.toBe(first);

  // In a fair shuffle half of the neighbours ascend, give or take 13.
  const numbers = first.trimEnd().split('\n').map(Number);
  const ascents = numbers.filter((number, index) => number > numbers[index - 1]).length;
  expect(Math.abs(ascents - count / 2)).toBeLessThan(65);
});
