import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

const lines = Array.from({ length: 300_000 }, (_, index) => `${(index * 7919) % 300_007}\n`);
const PROGRAM = `
  import { dataset, sortFile } from 'spillway';
  const stats = await sortFile('in.txt', 'by-import.txt', { memory: '1MiB', compression: 'lz4' });
  await dataset('by-import.txt').limit(3).map((line) => ({ n: Number(line) })).write('first.parquet');
  console.log(stats.spilledBytes);`;

const run = (command, args, cwd) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const pack = (box) => box.path(run('npm', ['pack', '--silent', '--pack-destination', box.dir], ROOT).trim());

/** The lines under this comment in the README. */
const readmeLines = (comment) =>
  new RegExp(`^# ${comment}.*?(?=^\`\`\`)`, 'ms').exec(readFileSync(`${ROOT}README.md`, 'utf8'))[0];

test.each([
  ['From a tarball', 'global/bin/spillway'],
  ['From the git URL', 'node_modules/.bin/spillway'],
])('after the README\'s lines "%s", the import and the command both sort, and use Parquet', (way, bin) => {
  const box = sandbox();
  box.write('package.json', '{ "type": "module" }');
  box.write('in.txt', lines.join(''));
  box.write('program.js', PROGRAM);
  const env = {
    ...process.env,
    REPO: String(pathToFileURL(ROOT)),
    npm_config_prefix: box.path('global'),
    npm_config_global_prefix: box.path('global'),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
  };
  execFileSync('sh', ['-ec', readmeLines(way)], { cwd: box.dir, env, stdio: 'pipe' });

  expect(Number(run(process.execPath, ['program.js'], box.dir))).toBeGreaterThan(0);
  run(box.path(bin), ['sort', 'in.txt', '-o', 'by-command.txt', '-S', '1M'], box.dir);
  const sorted = lines.toSorted().join('');
  expect([box.read('by-import.txt') === sorted, box.read('by-command.txt') === sorted]).toEqual([true, true]);
  expect(run(box.path(bin), ['convert', 'first.parquet', '--to', 'csv'], box.dir)).toBe('n\n0\n1\n10\n');

  const { stderr } = spawnSync(
    box.path(bin),
    ['worker', '--redis', 'redis://127.0.0.1:1', '--shared-dir', '.'],
    { cwd: box.dir },
  );
  expect(String(stderr)).toMatch(/npm install bullmq ioredis/);
});

test('publint and attw find nothing wrong with the package', () => {
  const tarball = pack(sandbox());
  expect(run('npx', ['--no', 'publint', '--', 'run', '--strict', tarball], ROOT)).toMatch(/All good/);
  expect(run('npx', ['--no', 'attw', '--', tarball], ROOT)).toMatch(/spillway\/bullmq/);
});
