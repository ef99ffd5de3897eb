// Makes a clone ready to run with only Node and npm: installs when the lockfile has changed, then builds.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

// pnpm 11 does not run on Node 20.
const PNPM = 'pnpm@10.34.10';
const root = new URL('..', import.meta.url);

function run(command) {
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const installed = new URL('node_modules/.pnpm/lock.yaml', root);
  return (
    existsSync(installed) && readFileSync(installed).equals(readFileSync(new URL('pnpm-lock.yaml', root)))
  );
}

if (!isInstalled())
  run(`npx -y ${PNPM} install --frozen-lockfile --ignore-scripts --config.confirmModulesPurge=false`);
run('npm run --silent build');
