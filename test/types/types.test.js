import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ROOT } from '../support/command.js';

test('input and output types are inferred, and wrong ones are refused', () => {
  const { status, stdout } = spawnSync('npx', ['--no', 'tsc', '--', '-p', 'test/types'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect([status, stdout]).toEqual([0, '']);
});
