import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, ROOT, spillway } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

const sort = (args, input) => spillway(['sort', ...args], { input });

test('--help has examples, and --version is that of the package', () => {
  expect(spillway(['--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Examples:\n {2}spillway sort/),
  });
  expect(sort(['--help']).stdout).toBe(spillway(['--help']).stdout);
  expect(spillway(['--version']).stdout).toBe(
    `spillway ${JSON.parse(readFileSync(`${ROOT}package.json`)).version}\n`,
  );
});

test.each([
  [['-t', '-', '-k2,2nr'], 'a-9\nb-10\n', 'b-10\na-9\n'],
  [['--field-separator=:', '--key', '2', '--numeric-sort', '--reverse'], 'a:9\nb:10\n', 'b:10\na:9\n'],
  [['-nu', '-S', '1', '--parallel=3'], '2\n1\n2\n', '1\n2\n'],
  [['--by', 'n', '-n', '--limit', '1'], 'n,x\n10,a\n9,b\n', 'n,x\n9,b\n'],
  [['--format', 'csv', '--no-header', '--by', '2:fold'], 'x,B\ny,a\n', 'y,a\nx,B\n'],
  [['--skip', '1'], 'title\nb\na\n', 'title\na\nb\n'],
  [['--by', 'n:number', '--decimal', ','], 'n;x\n1.000;a\n2,000;b\n', 'n;x\n2,000;b\n1.000;a\n'],
  [['--by', 'd:date', '--date-order', 'mdy'], 'd\n02/01/21\n01/02/21\n', 'd\n01/02/21\n02/01/21\n'],
  [['--format', 'u32', '--endian', 'big'], 'baaaaaab', 'aaabbaaa'],
  [['-', '-o', '/dev/stdout', '--compress', 'lz4', '-S', '5%'], 'b\na\n', 'a\nb\n'],
])('sort %j', (args, input, stdout) => {
  expect(sort(args, input)).toEqual({ status: 0, stdout, stderr: '' });
});

test('-m joins sorted files, and -k means lines even in a .csv file', () => {
  const box = sandbox();
  expect(sort(['-m', box.write('a', 'a\nc\n'), box.write('b', 'b\nd\n')]).stdout).toBe('a\nb\nc\nd\n');
  expect(sort(['-t,', '-k2', box.write('in.csv', 'z,z\nb,b\n')]).stdout).toBe('b,b\nz,z\n');
});

test('standard output that is a file is appended to, not replaced', () => {
  const box = sandbox();
  const fd = openSync(box.write('log', 'before\n'), 'a');
  for (const args of [[], ['-o', '/dev/stdout']])
    spillway(['sort', ...args], { input: 'b\na\n', stdio: ['pipe', fd, 'pipe'] });
  closeSync(fd);
  expect(box.read('log')).toBe('before\na\nb\na\nb\n');
});

test('-c names the first record out of order, in any chunk, and -C says nothing', () => {
  const box = sandbox();
  const rows = Array.from({ length: 20_000 }, (_, index) => `${index === 15_000 ? 7 : index},"a\nb"\n`);
  const args = ['--by', 'n:number', '-S', '64K', box.write('in.csv', `n,text\n${rows.join('')}`)];
  expect(sort(['-c', ...args])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/in\.csv:30002: disorder: 7,/),
  });
  expect(sort(['-C', ...args])).toEqual({ status: 1, stdout: '', stderr: '' });
  expect(sort(['--check=quiet'], 'a\nb\n')).toEqual({ status: 0, stdout: '', stderr: '' });
});

test('numbers sorted as text get a hint of one line, unless the type is given', () => {
  const input = 'name,n\na,10\nb,9\n';
  expect(sort(['--by', 'n'], input)).toMatchObject({
    stdout: input,
    stderr: expect.stringMatching(/^spillway: hint: .*--by n:number\n$/),
  });
  expect([sort(['--by', 'n:text'], input).stderr, sort(['--by', 'name'], input).stderr]).toEqual(['', '']);
});

test('warnings and --stats go to standard error', () => {
  const { status, stdout, stderr } = sort(['--by', 'n:number', '--stats'], 'n\nx\n1\n');
  expect([status, stdout]).toEqual([0, 'n\n1\nx\n']);
  expect(stderr).toMatch(
    /warning: standard input, line 2: 'x' .*\nspillway: 2 records, 6 bytes, 1 run, 0 bytes spilled/,
  );
});

test.each([
  [['--frobnicate'], /no option --frobnicate/],
  [['-nV'], /-n and -V are incompatible/],
  [['--r'], /--r is ambiguous: it could be --random-sort or/],
  [['-k', '2,2Mn'], /-M and -n are incompatible in -k 2,2Mn/],
  [['-k', '0'], /count from 1/],
  [['-k', 'city'], /use --by/],
  [['-k', '1', '--by', 'a'], /cannot be mixed/],
  [['-k', '1', '--format', 'csv'], /-k applies only to lines/],
  [['-o'], /-o needs a value/],
  [['-t', 'ab'], /-t must be one/],
  [['-S', 'much'], /-S must be/],
  [['--parallel', '0'], /--parallel must be/],
  [['--format', 'xml'], /--format must be one of/],
  [['-c', 'a', 'b'], /one file at a time/],
  [['no-such-file'], /no-such-file: no such file/],
  [['--by', 'b'], /no column 'b'.*'a'/],
])('sort %j exits with 2 and one message', (args, message) => {
  const { status, stdout, stderr } = sort(args, 'a\n1\n');
  expect([status, stdout, stderr.split('\n').length]).toEqual([2, '', 2]);
  expect(stderr).toMatch(message);
});

function onTerminal(flags, skip) {
  const box = sandbox();
  box.write('in', 'b\na\n'.repeat(100_000));
  const env = { ...process.env, NODE: process.execPath, BIN };
  const { error, stdout } = spawnSync('script', ['-qec', `"$NODE" "$BIN" sort in ${flags}`, '/dev/null'], {
    cwd: box.dir,
    env,
    encoding: 'utf8',
  });
  skip(Boolean(error), 'skipped: there is no script command to make a terminal');
  return stdout;
}

test('a terminal on standard error gets a bar with phase, rate and time left', ({ skip }) => {
  const shown = onTerminal('-S 1M -o out', skip);
  expect(shown).toMatch(/sorting +\[[#-]+\] \d+% +[\d.]+ \w+\/s +\d+:\d\d left.*writing/s);
});

test('the bar is gone before the next program in a pipe gets a record', ({ skip }) => {
  const shown = onTerminal('-S 1M | uniq', skip);
  expect(shown).toContain('sorting');
  expect(shown).not.toContain('writing');
  expect(shown.split('\r\x1b[K').at(-1)).toBe('a\r\nb\r\n');
});
