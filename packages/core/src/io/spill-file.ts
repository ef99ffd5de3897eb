// Spill files: nameless temporary files for data that does not fit in memory.

import { tmpdir } from 'node:os';
import { attempt, discardFile, type FileHandle } from './file.js';
import { fileSystem } from './file-system.js';
import { pathFrom } from './paths.js';
import { listDescriptor, listPath, unlistDescriptor, unlistPath } from './private-files.js';
import { uniqueName } from './unique-name.js';

export function describeSpillFile(tmpDir: string = tmpdir()): Omit<FileHandle, 'fd'> {
  return {
    name: `a spill file in ${tmpDir}`,
    remedy: 'Choose another folder with tmpDir (-T on the command line).',
  };
}

/**
 * Creates a file that only this user can open, and takes its name away at once: not even SIGKILL leaves it behind.
 * `isPrivate` says that no other thread will use it. If this thread dies, the one that started it then closes the file.
 */
export function createSpillFile(tmpDir: string = tmpdir(), { isPrivate = false } = {}): FileHandle {
  const path = pathFrom(tmpDir, uniqueName());
  listPath(path);
  try {
    const file = createNameless(path, describeSpillFile(tmpDir));
    if (!isPrivate) unlistDescriptor(file.fd);
    return file;
  } finally {
    unlistPath();
  }
}

function createNameless(path: string, description: Omit<FileHandle, 'fd'>): FileHandle {
  const file = {
    ...description,
    fd: attempt('create', description, () => fileSystem.open(path, 'wx+', 0o600)),
  };
  listDescriptor(file.fd);
  try {
    attempt('create', file, () => fileSystem.unlink(path));
  } catch (error) {
    discardFile(file);
    attempt('remove', file, () => fileSystem.unlink(path));
    throw error;
  }
  return file;
}
