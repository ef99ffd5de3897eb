import { spawnSync } from 'node:child_process';
import { cpSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

function tsc(args, cwd) {
  const { status, stdout } = spawnSync(`${ROOT}node_modules/.bin/tsc`, args.split(' '), {
    cwd,
    encoding: 'utf8',
  });
  return [status, stdout];
}

test('input and output types are inferred, and wrong ones are refused', () => {
  expect(tsc('-p test/types', ROOT)).toEqual([0, '']);
});

test("another package can name Spillway's types in its own declarations", () => {
  const box = sandbox();
  const filter = (path) => path.endsWith('.d.ts') || statSync(path).isDirectory();
  for (const folder of ['packages/core/dist', 'packages/workers/dist'])
    cpSync(ROOT + folder, box.path(`node_modules/spillway/${folder}`), { recursive: true, filter });
  cpSync(`${ROOT}package.json`, box.path('node_modules/spillway/package.json'));
  // Only Node's types are there, so the public ones must need no other package.
  symlinkSync(`${ROOT}node_modules/@types`, box.path('node_modules/@types'));
  cpSync(`${ROOT}test/types/declarations.ts`, box.path('index.ts'));
  box.write('package.json', '{ "type": "module" }');

  const flags = '--strict --module nodenext --lib es2023,esnext.disposable --types node --declaration';
  expect(tsc(`${flags} index.ts`, box.dir)).toEqual([0, '']);
});
