import { execFileSync, spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

const lines = Array.from({ length: 300_000 }, (_, index) => `${(index * 7919) % 300_007}\n`);
const PROGRAM = `
  import { sortFile } from 'spillway';
  const stats = await sortFile('in.txt', 'by-import.txt', { memory: '1MiB', compression: 'lz4' });
  console.log(stats.spilledBytes);`;

const run = (command, args, cwd) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const pack = (box) => box.path(run('npm', ['pack', '--silent', '--pack-destination', box.dir], ROOT).trim());

test.each([
  ['the packed tarball', pack],
  ['a git URL of the last commit', () => `git+${pathToFileURL(ROOT)}`],
])('installed from %s, the import and the command both sort a file that spills', (_, sourceIn) => {
  const box = sandbox();
  box.write('package.json', '{ "type": "module" }');
  box.write('in.txt', lines.join(''));
  box.write('program.js', PROGRAM);
  run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', sourceIn(box)], box.dir);

  expect(Number(run(process.execPath, ['program.js'], box.dir))).toBeGreaterThan(0);
  run('npx', ['--no', 'spillway', 'sort', 'in.txt', '-o', 'by-command.txt', '-S', '1M'], box.dir);
  const sorted = lines.toSorted().join('');
  expect([box.read('by-import.txt') === sorted, box.read('by-command.txt') === sorted]).toEqual([true, true]);

  const { stderr } = spawnSync(
    'npx',
    ['--no', 'spillway', 'worker', '--redis', 'redis://127.0.0.1:1', '--shared-dir', '.'],
    { cwd: box.dir },
  );
  expect(String(stderr)).toMatch(/npm install bullmq ioredis/);
});

test('publint and attw find nothing wrong with the package', () => {
  const tarball = pack(sandbox());
  expect(run('npx', ['--no', 'publint', '--', 'run', '--strict', tarball], ROOT)).toMatch(/All good/);
  expect(run('npx', ['--no', 'attw', '--', tarball], ROOT)).toMatch(/spillway\/bullmq/);
});
