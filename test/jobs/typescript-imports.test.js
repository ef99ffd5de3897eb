import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { ROOT } from '../support/command.js';
import { pool } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';

test('under vitest, a plain function finds a TypeScript module by its .js name', async () => {
  const names = await pool.run(async () => Object.keys(await import('../tasks/typed.js')));
  expect(names.sort()).toEqual(Object.keys(await import('../tasks/typed.ts')).sort());
});

test.each(['module', 'commonjs'])(
  'under tsx in a project of type %s, it loads that module once',
  async (type) => {
    const box = sandbox();
    await mkdir(box.path('node_modules'));
    symlinkSync(ROOT, box.path('node_modules/spillway'));
    symlinkSync(`${ROOT}node_modules/tsx`, box.path('node_modules/tsx'));
    box.write('package.json', JSON.stringify({ type }));
    box.write('step.ts', 'export enum Step { One = 1 }');
    box.write(
      'clean.ts',
      "import { Step } from './step.js'; let calls: number = 0; export const count = () => (calls += Step.One);",
    );
    const main = box.write(
      'main.ts',
      `import('spillway').then(async ({ dataset }) => {
      const rows = dataset({ values: [0, 0, 0] }, { threads: 1 });
      console.log((await rows.map(async () => (await import('./clean.js')).count()).toArray()).join());
    });`,
    );
    const { stdout, stderr } = spawnSync(process.execPath, ['--import', 'tsx', main], {
      cwd: box.dir,
      encoding: 'utf8',
    });
    expect(stdout, stderr).toBe('1,2,3\n');
  },
);
