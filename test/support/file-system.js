import { onTestFinished } from 'vitest';
import { nodeFileSystem, useFileSystem } from '#core';

/** Replaces some operations of this thread's file system, until the running test ends. */
export function patchFileSystem(changes) {
  useFileSystem({ ...nodeFileSystem, ...changes });
  onTestFinished(() => useFileSystem(nodeFileSystem));
}

/** From now on, adds up the bytes that each kind of read and write moves. */
export function meterFileSystem() {
  const moved = { read: 0, write: 0, readAsync: 0, writeAsync: 0 };
  const metered = (name) => (fd, bytes, position) => {
    moved[name] += bytes.length;
    return nodeFileSystem[name](fd, bytes, position);
  };
  patchFileSystem(Object.fromEntries(Object.keys(moved).map((name) => [name, metered(name)])));
  return moved;
}
