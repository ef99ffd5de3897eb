import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that lasts as long as the running test. `spill` is an empty folder in it. */
export function sandbox(parent = tmpdir(), atEnd = onTestFinished) {
  const dir = mkdtempSync(join(parent, 'spillway-test-'));
  atEnd(() => rmSync(dir, { recursive: true, force: true }));
  const path = (name) => join(dir, name);
  mkdirSync(path('spill'));
  return {
    dir,
    path,
    spill: path('spill'),
    read: (name, encoding = 'utf8') => readFileSync(path(name), encoding),
    list: () => readdirSync(dir, { recursive: true }).sort(),
    write(name, content) {
      writeFileSync(path(name), content);
      return path(name);
    },
  };
}

/** A sandbox in RAM where there is one, for tests that replace small files hundreds of times: a disk flushes each. */
export const memorySandbox = () => sandbox(existsSync('/dev/shm') ? '/dev/shm' : tmpdir());

function descriptorsIn(dir) {
  const isInside = (path) => {
    try {
      return readlinkSync(path).startsWith(dir);
    } catch {
      return false;
    }
  };
  return readdirSync('/proc/self/fd')
    .map((fd) => `/proc/self/fd/${fd}`)
    .filter(isInside);
}

/** Counts this process's open files in a folder, whether they have a name or not. */
export const openFilesIn = (dir) => descriptorsIn(dir).length;

/** The size of this process's open files in a folder. */
export function spillFileBytes(dir) {
  return descriptorsIn(dir).reduce(
    (total, path) => total + (statSync(path, { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
}
