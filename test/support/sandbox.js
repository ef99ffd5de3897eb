import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that lasts as long as the running test. `spill` is an empty folder in it. */
export function sandbox() {
  const dir = mkdtempSync(join(tmpdir(), 'spillway-test-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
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

/** Counts this process's open files. Threads' own descriptors are not files, and are left out. */
export function openFilesIn(dir) {
  return readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).startsWith(dir);
    } catch {
      return false;
    }
  }).length;
}
