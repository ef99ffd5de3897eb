import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { runs } from '../support/effort.js';
import { gnu, isReferenceGnu, settingsOf } from '../support/gnu-sort.js';
import { sandbox } from '../support/sandbox.js';
import { sortOneWay, WAYS } from '../support/sorting.js';

const sort = (args, input, cwd) => spillway(['sort', ...args], { input, cwd });

function isRefused(args) {
  try {
    settingsOf(args);
    return false;
  } catch (error) {
    expect(error.code).toBe('SPILLWAY_OPTION');
    return true;
  }
}

test('chromosomes are merged in version order, and sizes lose their duplicates', () => {
  const box = sandbox();
  const files = [box.write('a', 'chr2\t50\nchr10\t7\n'), box.write('b', 'chr2\t9\nchr10\t80\n')];
  expect(sort(['-m', '-k1,1V', '-k2,2n', ...files]).stdout).toBe('chr2\t9\nchr2\t50\nchr10\t7\nchr10\t80\n');
  expect(sort(['-hu'], '2G\n512K\n30M\n512K\n')).toEqual({
    status: 0,
    stdout: '512K\n30M\n2G\n',
    stderr: '',
  });
});

test.skipIf(!isReferenceGnu)('flags are refused together exactly if GNU sort refuses them', () => {
  const letters = fc.subarray([...'bdfghiMnRrV'], { maxLength: 3 }).map((some) => some.join(''));
  const flag = fc.oneof(
    fc.constantFrom(...'bcCdfghiMmnRrsuVz').map((letter) => [`-${letter}`]),
    fc.tuple(letters, letters).map(([start, end]) => [`-k1${start},2${end}`]),
    fc.tuple(letters, letters).map(([start, end]) => [`+0${start}`, `-1${end}`]),
    fc
      .constantFrom(
        ...[
          '--debug',
          '--sort=month',
          '--sort=v',
          '--sort=size',
          '--sort=',
          '--check=q',
          '--check=d',
          '--check=x',
        ],
        ...[
          '--batch-size=1',
          '--batch-size=2',
          '--batch-size=x',
          '-k1x',
          '-k1.0',
          '-k1,1.0',
          '-k1,',
          '-t,',
          '-t:',
          '-y0',
        ],
      )
      .map((one) => [one]),
  );
  const agrees = (flags) => {
    expect(isRefused(flags.flat())).toBe(gnu(flags.flat(), '').status !== 0);
  };
  fc.assert(fc.property(fc.array(flag, { maxLength: 3 }), agrees), runs(125));
});

test.skipIf(!isReferenceGnu)('every long option of GNU sort can be cut as short as there', () => {
  const source = sandbox().write('source', 'sixteen bytes ok');
  const values = {
    'batch-size': '2',
    'buffer-size': '1M',
    'compress-program': 'gzip',
    'field-separator': ',',
    'files0-from': 'list',
    key: '2',
    output: 'out',
    parallel: '2',
    'random-source': source,
    sort: 'month',
    'temporary-directory': '.',
  };
  const names = new Set(
    gnu(['--help'])
      .stdout.toString()
      .match(/(?<=^ +(-\w, )?--)[\w-]+/gm),
  );
  expect(names.size).toBe(30);
  // The seed of -R is new each time.
  const meaningOf = (args) => settingsOf(['--random-source', source, ...args]);
  for (const name of [...names].filter((each) => each !== 'help' && each !== 'version')) {
    const value = name in values ? [values[name]] : [];
    for (let length = 1; length <= name.length; length++) {
      const start = name.slice(0, length);
      const isAmbiguous = !names.has(start) && [...names].filter((each) => each.startsWith(start)).length > 1;
      if (isAmbiguous) expect(() => meaningOf([`--${start}`, ...value])).toThrow(/is ambiguous/);
      else if (start !== 'version')
        expect(meaningOf([`--${start}`, ...value])).toEqual(meaningOf([`--${name}`, ...value]));
    }
  }
});

test.each([
  ['general-numeric', '-g'],
  ['human-numeric', '-h'],
  ['month', '-M'],
  ['numeric', '-n'],
  ['version', '-V'],
])('--sort=%s means %s', (word, flag) => {
  expect(settingsOf([`--sort=${word}`])).toEqual(settingsOf([flag]));
  expect(settingsOf([`--${word}-sort`])).toEqual(settingsOf([flag]));
});

test('--files0-from reads the files of a list, whatever their names', () => {
  const box = sandbox();
  box.write('-r', 'c\n');
  box.write('two\nlines', 'a\n');
  box.write('+1', 'b\n');
  box.write('list', '-r\0two\nlines\0+1');
  expect(sort(['--files0-from=list'], '', box.dir).stdout).toBe('a\nb\nc\n');
  expect(sort(['--files0-from', '-'], '-r\0+1\0', box.dir).stdout).toBe('b\nc\n');
  expect(sort(['--', '+1', '-r'], '', box.dir).stdout).toBe('b\nc\n');
});

test('+1 is a key, unless a file has that name', () => {
  const box = sandbox();
  expect(sort(['+1'], 'a 2\nb 1\n', box.dir).stdout).toBe('b 1\na 2\n');
  box.write('+1', 'd 1\nc 2\n');
  expect(sort(['+1'], '', box.dir).stdout).toBe('c 2\nd 1\n');
});

test.each([
  [['--files0-from=-'], '', /standard input names no file/],
  [['--files0-from=-'], 'a\0\0', /name 2 is empty/],
  [['--files0-from=-'], '-\0', /cannot name standard input/],
  [['--files0-from=-'], 'a\n'.repeat(50_000), /name 1 is too long.*-print0/],
  [['--files0-from=-', 'a'], '', /cannot be combined with other files/],
  [['--files0-from=missing'], '', /Cannot read missing: no such file/],
  [['-R', '--random-source=/dev/null'], '', /has 0 bytes.*at least 16/],
  [['-M', '--by', 'a'], 'a,b\n1,2\n', /-M applies only to lines/],
])('sort %j fails with the cause (%#)', (args, input, message) => {
  expect(sort(args, input, sandbox().dir)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test.each([
  ['-V', '1.9', '1.10'],
  ['-h', '900K', '1M'],
  ['-g', '20', '1e2'],
])('%s gives its type to the columns of a table, whose header stays on top', (flag, low, high) => {
  const table = sandbox().write('in.csv', `value\n${high}\n${low}\n`);
  expect(sort([flag, table])).toEqual({ status: 0, stdout: `value\n${low}\n${high}\n`, stderr: '' });
});

test.each([
  ['--compress-program=/usr/bin/xz', 'gzip'],
  ['--compress-program=zstd', 'lz4'],
  ['--compress-program=no-such-program', 'lz4'],
  ['--compress=pigz', 'gzip'],
  ['--compress=none', 'none'],
])('%s compresses spill files with %s', (flag, compression) => {
  expect(settingsOf([flag])[0]).toMatchObject({ compression });
});

test('--batch-size merges in more passes, to the same output', async () => {
  const box = sandbox();
  const lines = Array.from({ length: 64 }, (_, index) => `${(index * 37) % 64}\n`);
  const mergedBytes = async (flags) => {
    let merged = 0;
    const [options, extras] = settingsOf(['-n', ...flags]);
    const onProgress = ({ phase, bytes, total }) =>
      (merged += phase === 'merge' && bytes === total ? total : 0);
    const way = { ...WAYS[0], runLength: 2 };
    const { bytes } = await sortOneWay(box, 'in', lines.join(''), { ...options, onProgress }, way, extras);
    expect(bytes.toString()).toBe(lines.toSorted((a, b) => a - b).join(''));
    return merged;
  };
  expect(await mergedBytes([])).toBe(0);
  expect(await mergedBytes(['--batch-size=2'])).toBeGreaterThan(await mergedBytes(['--batch-size=8']));
});
