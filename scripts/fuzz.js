// Runs the property tests and fault sweeps, each time one file with a new seed. Usage: npm run fuzz -- [MINUTES]
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const takesEffort = (path) =>
  path.endsWith('.test.js') && /effort\.js|faulty-disk\.js/.test(readFileSync(root + path, 'utf8'));
const TESTS = readdirSync(`${root}test`, { recursive: true })
  .map((name) => `test/${name}`)
  .filter(takesEffort)
  .concat('packages/core/src', 'packages/workers/src');
const minutes = Number(process.argv[2] ?? 10);
if (!(minutes > 0)) throw new Error(`Give the minutes as a number above 0, not "${process.argv[2]}"`);

for (const end = Date.now() + minutes * 60_000; Date.now() < end; ) {
  const env = { ...process.env, SEED: String(randomInt(2 ** 30)), EFFORT: '10' };
  const tests = TESTS[randomInt(TESTS.length)];
  console.log(`SEED=${env.SEED} EFFORT=${env.EFFORT} ${tests}`);
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=dot', tests];
  const { status } = spawnSync(process.execPath, args, { cwd: root, env, stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}
