// Preloaded into a worker. When it has taken its first request, it looks for the call's folder only once the caller has
// removed that. It prints both events. This module's URL names the shared folder.

import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname } from 'node:path';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  const shared = fs.realpathSync(new URL(import.meta.url).searchParams.get('folder'));
  const { existsSync } = fs;
  let isFirst = true;
  fs.existsSync = (path) => {
    if (!isFirst || dirname(String(path)) !== shared) return existsSync(path);
    isFirst = false;
    fs.writeSync(1, 'has a request\n');
    while (existsSync(path)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    fs.writeSync(1, 'finds no folder\n');
    return false;
  };
  syncBuiltinESMExports();
}
