import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = `${ROOT}bin/spillway.js`;

/** Runs `spillway` to its end. */
export function spillway(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    input: '',
    ...options,
  });
  return { status, stdout, stderr };
}

/** Starts Node. `ended` settles with how it ended and what it wrote to standard error. */
export function startNode(args, options = {}) {
  const child = spawn(process.execPath, args, options);
  child.stdin?.on('error', () => {});
  const ended = Promise.all([once(child, 'exit'), text(child.stderr)]).then(([[status, signal], stderr]) => ({
    status,
    signal,
    stderr,
  }));
  return { child, ended };
}

/** Runs a module given as text, which may import 'spillway'. */
export function runScript(source, { flags = [], ...options } = {}) {
  const args = [...flags, '--input-type=module', '-e', source];
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: ROOT,
    encoding: 'utf8',
    timeout: 60_000,
    ...options,
  });
  return { status, signal, stdout, stderr };
}
