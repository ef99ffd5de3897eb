// Every function that writes to a path. A test may import it, and so may a process that the test starts.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { sortFile } from 'spillway';
import { SwapMap, SwapQueue, SwapVec, storeArray, storeObject } from 'spillway/core';

async function* streamOf(...values) {
  yield* values;
}

function queueOf(value) {
  const queue = new SwapQueue();
  queue.push(value);
  return queue;
}

export const WRITERS = {
  sortFile: (path) => sortFile(streamOf('b\na\n'), path),
  storeArray: (path) => storeArray(path, Uint8Array.of(1, 2, 3)),
  'storeArray of an async iterable': (path) => storeArray(path, streamOf(true, false)),
  storeObject: (path) => storeObject(path, { a: 1 }),
  'SwapVec.save': (path) => SwapVec.from([1, 2]).save(path),
  'SwapQueue.save': (path) => queueOf(1).save(path),
  'SwapMap.save': (path) => new SwapMap().set('a', 1).save(path),
  writeJSON: (path) => SwapVec.from([1, 2]).writeJSON(path),
};

export const WRITERS_PATH = fileURLToPath(import.meta.url);

export function makeFifo(path) {
  execFileSync('mkfifo', [path]);
  return path;
}
