// Runs the property tests with one new seed after another. Usage: npm run fuzz -- [MINUTES]
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const TESTS = ['test/fuzz', 'packages/core/src', 'formats-against-memory', 'lines-against-gnu'];
const minutes = Number(process.argv[2] ?? 10);
if (!(minutes > 0)) throw new Error(`Give the minutes as a number above 0, not "${process.argv[2]}"`);

for (const end = Date.now() + minutes * 60_000; Date.now() < end; ) {
  const env = { ...process.env, SEED: String(randomInt(2 ** 30)), EFFORT: '10' };
  console.log(`SEED=${env.SEED} EFFORT=${env.EFFORT}`);
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=dot', ...TESTS];
  const { status } = spawnSync(process.execPath, args, { cwd: root, env, stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}
