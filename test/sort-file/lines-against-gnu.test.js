import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Flags } from '../../packages/cli/src/args/flags.ts';
import { sortExtras, sortOptions } from '../../packages/cli/src/args/sort-options.ts';
import { spillway } from '../support/command.js';
import { runs } from '../support/effort.js';
import { randomSource } from '../support/random.js';
import { memorySandbox } from '../support/sandbox.js';
import { sortEveryWay } from '../support/sorting.js';

const gnu = (args, input) =>
  spawnSync('sort', args, { input, env: { ...process.env, LC_ALL: 'C' }, maxBuffer: 2 ** 30 });
const isGnu = /GNU/.test(gnu(['--version']).stdout);

const TOKENS = [
  ' ',
  ' ',
  '  ',
  '\t',
  ',',
  ',',
  ':',
  'a',
  'A',
  'b',
  'Z',
  '_',
  '0',
  '00',
  '1',
  '9',
  '10',
  '-',
  '-1',
  '.',
  '.5',
  '+2',
  '1e3',
  '\r',
  '\0',
  '\x01',
  '\xff',
  '\xc3\xa9',
  'shared prefix of some length',
];
const line = fc.array(fc.constantFrom(...TOKENS), { maxLength: 7 }).map((tokens) => tokens.join(''));
const input = fc
  .tuple(fc.array(line, { maxLength: 40, size: 'max' }), fc.constantFrom('\n', ''))
  .map(([lines, end]) => Buffer.from(lines.join('\n') + end, 'latin1'));

const letters = fc.oneof(
  fc.constant(''),
  fc.subarray([...'bfnr']).map((some) => some.join('')),
);
const position = (least) =>
  fc
    .tuple(
      fc.integer({ min: 1, max: 4 }),
      fc.option(fc.integer({ min: least, max: 4 }), { freq: 2 }),
      letters,
    )
    .map(([field, character, own]) => `${field}${character === null ? '' : `.${character}`}${own}`);
const key = fc
  .tuple(position(1), fc.option(position(0)))
  .map(([start, end]) => `-k${start}${end === null ? '' : `,${end}`}`);
const args = fc
  .tuple(
    fc.subarray(['-b', '-f', '-n', '-r', '-s', '-u', '-z']),
    fc.constantFrom([], [], ['-t,'], ['-t', ' '], ['-t', '\\0']),
    fc.array(key, { maxLength: 3 }),
  )
  .map((parts) => parts.flat());

async function sortWithFlags(box, content, flagList) {
  const flags = new Flags(flagList);
  return (await sortEveryWay(box, 'in.txt', content, sortOptions(flags), sortExtras(flags))).bytes;
}

test.skipIf(!isGnu)('any mix of flags gives the bytes of GNU sort', async () => {
  const box = memorySandbox();
  const agrees = async (content, flags) => {
    expect((await sortWithFlags(box, content, flags)).toString('latin1')).toBe(
      gnu(flags, content).stdout.toString('latin1'),
    );
  };
  await fc.assert(fc.asyncProperty(input, args, agrees), runs(100));
});

test.skipIf(!isGnu)('so does input of many chunks, with several merge passes', async () => {
  const box = memorySandbox();
  const { below, pick } = randomSource();
  const lines = Array.from({ length: 15_000 }, () =>
    Array.from({ length: below(9) }, () => pick(TOKENS)).join(''),
  );
  const content = Buffer.from(lines.join('\n'), 'latin1');
  for (const flags of [[], ['-u'], ['-r'], ...fc.sample(args, 6)]) {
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
  fc.assert(fc.property(input, args, fc.boolean(), agrees), runs(10));
});
