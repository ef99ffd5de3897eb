// Node's own pipes to a child are sockets, so a shell makes these.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { BIN, startNode } from '../support/command.js';
import { randomSource } from '../support/random.js';
import { sandbox } from '../support/sandbox.js';

const { below } = randomSource();
// Over 3 MB, since the command sorts less than 2 MiB without threads.
const lines = Array.from({ length: 50_000 }, () => `${below(40_000)}${' text'.repeat(below(3) * 12)}\n`);
const [text, sorted] = [lines.join(''), lines.toSorted().join('')];
const gzipped = gzipSync(text, { level: 1 });

/** In `script`, "$@" is the command. */
const shellArgs = (script, flags) => [
  '-o',
  'pipefail',
  '-c',
  script,
  'bash',
  process.execPath,
  BIN,
  'sort',
  ...flags,
];

function inShell(box, script, flags) {
  const { status, stderr } = spawnSync('bash', shellArgs(script, flags), { cwd: box.dir, encoding: 'utf8' });
  return { status, stderr };
}

describe.each([
  ['in memory', []],
  ['spilled', ['-S', '1M', '--parallel', '3']],
])('%s', (_, budget) => {
  test.each([
    ['pipes at both ends', 'cat in | "$@" | cat > out'],
    ['redirections', '"$@" < in > out'],
    [
      'a writer and a reader that pause',
      '{ head -c 70001 in; sleep 0.3; tail -c +70002 in; } | "$@" | { sleep 1; cat; } > out',
    ],
    ['a pipe that standard error shares', '"$@" in 2>&1 | cat > out'],
    ['gzip in a pipe', 'cat in.gz | "$@" > out'],
  ])('every line arrives through %s', (_, script) => {
    const box = sandbox();
    box.write('in', text);
    box.write('in.gz', gzipped);
    expect(inShell(box, script, budget)).toEqual({ status: 0, stderr: '' });
    expect(box.read('out') === sorted).toBe(true);
  });

  test('the output goes between what others write to the same file', () => {
    const box = sandbox();
    box.write('in', text);
    inShell(box, '{ echo before; "$@" in; echo after; } > out; "$@" in >> out', budget);
    expect(box.read('out') === `before\n${sorted}after\n${sorted}`).toBe(true);
  });

  test('-u, --limit and --stats hold in a pipe', () => {
    const box = sandbox();
    box.write('in', text);
    const distinct = [...new Set(lines)].sort();
    for (const [flags, expected] of [
      [['-u'], distinct],
      [['-u', '--limit', '29999'], distinct.slice(0, 29_999)],
    ]) {
      const { stderr } = inShell(box, 'cat in | "$@" | cat > out', [...budget, ...flags, '--stats']);
      expect(stderr).toContain(`${expected.length} records`);
      expect(box.read('out') === expected.join('')).toBe(true);
    }
  });

  test('head ends the command quietly, and a full disk with a message', () => {
    const box = sandbox();
    box.write('in', text);
    expect(inShell(box, '"$@" in | head -n 1 > out', budget)).toEqual({ status: 0, stderr: '' });
    expect(box.read('out')).toBe(sorted.slice(0, sorted.indexOf('\n') + 1));
    expect(inShell(box, '"$@" in > /dev/full', budget)).toEqual({
      status: 2,
      stderr: expect.stringContaining('Cannot write standard output: no space left on device'),
    });
  });

  test('a signal ends the command while its reader holds it up', async () => {
    const box = sandbox();
    const { child, ended } = startNode([BIN, 'sort', ...budget, box.write('in', text)]);
    await once(child.stdout, 'readable');
    child.kill('SIGINT');
    expect(await ended).toEqual({ status: null, signal: 'SIGINT', stderr: '' });
  });
});

test('bad input ends the command while the writer of its pipe is still there', async () => {
  const box = sandbox();
  box.write('in', 'not JSON\n'.repeat(20_000));
  const script = '"$@" < <(cat in; read -u 3 2> /dev/null)';
  const args = shellArgs(script, ['--format', 'jsonl', '-S', '64K']);
  const child = spawn('bash', args, { cwd: box.dir, stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
  const [status] = await once(child, 'exit');
  child.stdio[3].destroy();
  expect(status).toBe(2);
});

test.each([
  ['standard output', '(sleep 1; cat in >&3) | "$@" -o other'],
  ['standard error', '(sleep 1; cat in >&3) | "$@" 2>&1 > other'],
])('another writer to the pipe of %s loses nothing', (_, script) => {
  const box = sandbox();
  box.write('in', text);
  box.write('first', text);
  const { status } = inShell(box, `{ ${script}; } 3>&1 | { sleep 1.5; cat; } > out`, ['first', '-']);
  expect([status, box.read('out') === text]).toEqual([0, true]);
});

test('a directory as standard input is refused, and the old output stays', () => {
  const box = sandbox();
  box.write('out', 'old\n');
  expect(inShell(box, '"$@" -o out < .', [])).toEqual({
    status: 2,
    stderr: expect.stringMatching(/Cannot read standard input.*directory/),
  });
  expect(box.read('out')).toBe('old\n');
});
