// The real GNU sort, and generators of its command lines.

import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { Flags } from '../../packages/cli/src/args/flags.ts';
import { sortExtras, sortOptions } from '../../packages/cli/src/args/sort-options.ts';

export const gnu = (args, input, options) =>
  spawnSync('sort', args, { input, env: { ...process.env, LC_ALL: 'C' }, maxBuffer: 2 ** 30, ...options });

const release = /GNU coreutils\) (\S+)/.exec(gnu(['--version']).stdout)?.[1];
export const isGnu = release !== undefined;
/** Other releases order some versions and units in other ways, and other processors have other long doubles. */
export const isReferenceGnu = release === '9.1' && process.arch === 'x64';

/** The options and the extras that the command makes of its arguments. Throws if it refuses them. */
export function settingsOf(args) {
  const flags = new Flags(args);
  return [sortOptions(flags), sortExtras(flags)];
}

/** Lines of up to `most` of the `tokens` each, in Latin-1. The last may lack its line end. */
export function linesOf(tokens, most = 7) {
  const line = fc.array(fc.constantFrom(...tokens), { maxLength: most }).map((some) => some.join(''));
  return fc
    .tuple(fc.array(line, { maxLength: 40, size: 'max' }), fc.constantFrom('\n', ''))
    .map(([lines, end]) => Buffer.from(lines.join('\n') + end, 'latin1'));
}

/** Flags and keys in both notations. Each has the letters of one of the `orders`, and any of b, f and r. */
export function argumentsWith(orders) {
  const modifiers = fc.subarray([...'bfr']).map((some) => some.join(''));
  const order = fc.constantFrom(...orders);
  const character = (least) =>
    fc.oneof(
      fc.constant(''),
      fc.integer({ min: least, max: 4 }).map((count) => `.${count}`),
    );
  const key = fc
    .record({
      from: fc.nat(2),
      fromCharacter: character(1),
      to: fc.option(fc.nat(3)),
      toCharacter: character(0),
      letters: fc.option(fc.tuple(order, modifiers, modifiers), { freq: 2 }),
      isOrderLast: fc.boolean(),
      isOld: fc.nat(3).map((draw) => draw === 0),
    })
    .map(({ from, fromCharacter, to, toCharacter, letters, isOrderLast, isOld }) => {
      const [own, first, last] = letters ?? ['', '', ''];
      const base = isOld ? 0 : 1;
      const start = `${from + base}${fromCharacter}${first}${isOrderLast && to !== null ? '' : own}`;
      if (to === null) return [isOld ? `+${start}` : `-k${start}`];
      const end = `${to + base}${toCharacter}${last}${isOrderLast ? own : ''}`;
      return isOld ? [`+${start}`, `-${end}`] : [`-k${start},${end}`];
    });
  return fc
    .tuple(
      order.map((letters) => (letters ? [`-${letters}`] : [])),
      fc.subarray(['-b', '-f', '-r', '-s', '-u']),
      fc.constantFrom([], [], [], ['-z']),
      fc.constantFrom([], [], ['-t,'], ['-t', ' '], ['-t', '\\0']),
      fc.array(key, { maxLength: 3 }),
    )
    .map((parts) => parts.flat(2));
}
