import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

const shell = (script, cwd) =>
  spawnSync('bash', ['-c', `sorted() { "${process.execPath}" "${BIN}" sort "$@"; }; ${script}`], {
    cwd,
    encoding: 'utf8',
  });

test('a descriptor that the shell left closed is refused, though Node has taken its number', () => {
  const box = sandbox();
  box.write('in', 'b\na\n');
  const { stdout, stderr } = shell(
    'for fd in 3 4 5; do sorted in -o /dev/fd/$fd; echo $?; done; sorted in -o >(cat) | cat',
    box.dir,
  );
  expect(stdout).toBe('2\n2\n2\na\nb\n');
  expect(stderr.match(/was not given this descriptor/g)).toHaveLength(3);
});

test('a reader that leaves early ends the command quietly, also when the output is named /dev/stdout', () => {
  const box = sandbox();
  const { status, stdout, stderr } = shell(
    'set -o pipefail; seq 100000 > in; sorted in -o /dev/stdout | head -1',
    box.dir,
  );
  expect([status, stdout, stderr]).toEqual([0, '1\n', '']);
});

test('a link into a missing folder is named with its target', () => {
  const box = sandbox();
  symlinkSync('nowhere/out', box.path('link'));
  expect(shell('echo a | sorted -o link', box.dir).stderr).toMatch(/link to \S+nowhere\/out, whose folder/);
});
