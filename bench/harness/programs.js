// What the benchmark needs from outside the repository: GNU tools, npm packages and Python's.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BenchError } from './error.js';

const BENCH = fileURLToPath(new URL('..', import.meta.url));

/** Finds GNU's `name` on the PATH, also under the `g` prefix that it has on macOS and BSD. */
export function findGnu(name, packageName) {
  for (const program of [name, `g${name}`]) {
    const { stdout } = spawnSync(program, ['--version'], { encoding: 'utf8' });
    const banner = stdout?.split('\n')[0];
    if (banner?.includes('GNU')) return { program, version: banner.split(' ').at(-1) };
  }
  throw new BenchError(`GNU ${name} is not on the PATH; install ${packageName}`);
}

/** Makes sure that a package is installed as bench/package.json pins it, and returns that version. */
export function installPeer(name) {
  const pinned = readManifest(BENCH).dependencies[name];
  if (readManifest(join(BENCH, 'node_modules', name))?.version === pinned) return pinned;

  console.error(`Installing the peers in ${BENCH}`);
  // A lock file would record this machine's registry.
  const args = ['install', '--prefix', BENCH, '--no-package-lock', '--no-audit', '--no-fund'];
  const { status, error } = spawnSync('npm', args, { stdio: ['ignore', process.stderr, process.stderr] });
  if (status !== 0) {
    throw new BenchError(`could not install ${name}: ${error?.message ?? `npm exited with ${status}`}`);
  }
  return pinned;
}

/** The version of a package that is too large to install unasked, or undefined if it is not under bench/. */
export function findPeer(name) {
  return readManifest(join(BENCH, 'node_modules', name))?.version;
}

/** The version of a package of the `python3` on the PATH, or undefined if either is missing. */
export function findPythonPeer(name) {
  const script = 'import importlib.metadata, sys; print(importlib.metadata.version(sys.argv[1]))';
  const { status, stdout } = spawnSync('python3', ['-c', script, name], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

function readManifest(folder) {
  const path = join(folder, 'package.json');
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
}
