import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';

/** PYTHON names one that has pyarrow. With it set, a test fails where it would skip. */
const python = process.env.PYTHON ?? 'python3';
let hasPyarrow;

/** Runs a script, and returns the JSON that it prints. The test is skipped, and says so, if pyarrow is absent. */
export async function withPyarrow({ skip }, script, ...args) {
  hasPyarrow ??= 'PYTHON' in process.env || spawnSync(python, ['-c', 'import pyarrow']).status === 0;
  skip(!hasPyarrow, 'pyarrow is not installed: set PYTHON to a Python that has it');
  const top = 'import json, sys, pyarrow as pa';
  const { stdout } = await promisify(execFile)(python, ['-c', `${top}\n${script}`, ...args], {
    maxBuffer: 2 ** 28,
  });
  return JSON.parse(stdout || 'null');
}
