import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { runs } from '../support/effort.js';
import { argumentsWith, gnu, isGnu, isReferenceGnu, linesOf, settingsOf } from '../support/gnu-sort.js';
import { randomSource } from '../support/random.js';
import { memorySandbox } from '../support/sandbox.js';
import { sortEveryWay } from '../support/sorting.js';

// biome-ignore format: a table
const TOKENS = [
  ' ', ' ', '  ', '\t', ',', ',', ':', 'a', 'A', 'b', 'Z', '_', '0', '00', '1', '9', '10', '-', '-1', '.', '.5', '+2',
  '1e3', '\r', '\0', '\x01', '\x7f', '\xff', '\xc3\xa9', 'shared prefix of some length', 'K', 'm', '2G', 'jan', 'FEB',
  '~', '.gz', '0x', 'inf',
];
const input = linesOf(TOKENS);
const args = argumentsWith([
  '',
  '',
  'n',
  'd',
  'i',
  'di',
  'M',
  ...(isReferenceGnu ? ['g', 'h', 'V', 'Vd', 'Vi'] : []),
]);

async function sortWithFlags(box, content, flags) {
  return (await sortEveryWay(box, 'in.txt', content, ...settingsOf(flags))).bytes;
}

test.skipIf(!isGnu)('any mix of flags gives the bytes of GNU sort', async () => {
  const box = memorySandbox();
  const agrees = async (content, flags) => {
    expect((await sortWithFlags(box, content, flags)).toString('latin1')).toBe(
      gnu(flags, content).stdout.toString('latin1'),
    );
  };
  await fc.assert(fc.asyncProperty(input, args, agrees), runs(70));
});

test.skipIf(!isGnu)('so does input of many chunks, with several merge passes', async () => {
  const box = memorySandbox();
  const { below, pick } = randomSource();
  const lines = Array.from({ length: 15_000 }, () =>
    Array.from({ length: below(9) }, () => pick(TOKENS)).join(''),
  );
  const content = Buffer.from(lines.join('\n'), 'latin1');
  for (const flags of [[], ['-u'], ['-r'], ...fc.sample(args, runs(3))]) {
    expect(
      (await sortWithFlags(box, content, flags)).equals(gnu(flags, content).stdout),
      flags.join(' '),
    ).toBe(true);
  }
});

test.skipIf(!isGnu)('-c finds disorder where GNU sort does', () => {
  const lineOf = (message) => /:(\d+): disorder/.exec(message)?.[1];
  const agrees = (content, flags, isSorted) => {
    const given = isSorted
      ? gnu(
          flags.filter((flag) => flag !== '-u'),
          content,
        ).stdout
      : content;
    const [ours, theirs] = [
      spillway(['sort', '-c', ...flags], { input: given }),
      gnu(['-c', ...flags], given),
    ];
    expect([ours.status, lineOf(ours.stderr)]).toEqual([theirs.status, lineOf(theirs.stderr)]);
  };
  fc.assert(fc.property(input, args, fc.boolean(), agrees), runs(6));
});

test.skipIf(!isReferenceGnu)('--debug underlines what GNU sort underlines', () => {
  const agrees = (content, flags) => {
    const { stdout } = spillway(['sort', '--debug', ...flags], { input: content, encoding: 'latin1' });
    expect(stdout).toBe(gnu(['--debug', ...flags], content).stdout.toString('latin1'));
  };
  fc.assert(fc.property(input, args, agrees), runs(5));
});
