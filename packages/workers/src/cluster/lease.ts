// A call's folder holds a file that its caller writes again and again:
//
//   <milliseconds> <count>
//
// Workers remove a folder whose file has stayed the same for that many milliseconds. The heartbeat is in the folder,
// and not in Redis, since several queues may share one folder. No clocks of two machines are compared.

import { writeFileSync } from 'node:fs';
import { readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt, uniqueName } from '#core/io';
import { waits } from './waits.js';

const FILE = 'heartbeat';
const BEATS_PER_LEASE = 60;
/** The ending of a folder that is being emptied. */
const GONE = '.gone';

export const newSessionName = (): string => `.${uniqueName()}`;
export const isSessionName = (name: string): boolean => /^\.spillway-\d+-[a-z\d]*(\.gone)?$/.test(name);

/** Writes the caller's heartbeat in its folder. Returns the function that stops that. */
export function keepLease(folder: string): () => void {
  const [path, lease] = [join(folder, FILE), waits.abandoned];
  attempt('write', { name: path }, () => writeFileSync(path, `${lease} 0`));
  let count = 0;
  const beat = (): Promise<void> => writeFile(path, `${lease} ${++count}`, { flag: 'r+' }).catch(() => {});
  const timer = setInterval(beat, lease / BEATS_PER_LEASE).unref();
  return () => clearInterval(timer);
}

/** The folder is moved away first, so that no worker can add a file while it is emptied. */
export async function removeSessionFolder(path: string): Promise<void> {
  const gone = path.endsWith(GONE) ? path : path + GONE;
  await rename(path, gone).catch(() => {});
  await rm(gone, { recursive: true, force: true, maxRetries: 5 }).catch(() => {});
}

/** Removes the folders of callers that have been killed. It never rejects: what fails is left for the next time. */
export async function sweep(
  shared: string,
  interval: number,
  stop: AbortSignal,
  log: (message: string) => void,
): Promise<void> {
  let seen = new Map<string, { readonly beat: string; readonly since: number }>();
  for (; !stop.aborted; await sleep(interval, undefined, { ref: false })) {
    const before = seen;
    seen = new Map();
    for (const name of (await readdir(shared).catch(() => [])).filter(isSessionName)) {
      const path = join(shared, name);
      const lookedAt = performance.now();
      // A folder without a heartbeat may be anyone's, unless its removal has begun.
      const beat = name.endsWith(GONE)
        ? `${waits.abandoned}`
        : await readFile(join(path, FILE), 'latin1').catch(() => '');
      const last = before.get(name);
      const since = last?.beat === beat ? last.since : performance.now();
      seen.set(name, { beat, since });
      if (!(lookedAt - since > Number.parseInt(beat, 10))) continue;
      await removeSessionFolder(path);
      log(`removed ${path}, whose caller has gone`);
    }
  }
}
