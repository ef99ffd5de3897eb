// Watches a running program through /proc, so it works only on Linux.

import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';

const EVERY_MS = 20;
const BLOCK = 512;

/** Watches the child of `parent`. The function returned stops that, and gives the figures. */
export function probeChildOf(parent) {
  let [looks, lonely, tempBytes, diskBytes] = [0, 0, 0, 0];
  const look = () => {
    try {
      const folder = `/proc/${readFileSync(`/proc/${parent}/task/${parent}/children`, 'utf8').trim()}`;
      const isRunning = (task) => /\) R /.test(readFileSync(`${folder}/task/${task}/stat`, 'utf8'));
      const running = readdirSync(`${folder}/task`).filter(isRunning).length;
      looks++;
      if (running < 2) lonely++;
      const descriptors = readdirSync(`${folder}/fd`).map((fd) => `${folder}/fd/${fd}`);
      const bytesIn = (ending) =>
        descriptors
          .filter((path) => readlinkSync(path).endsWith(ending))
          .reduce((total, path) => total + statSync(path).blocks * BLOCK, 0);
      // Spill files have no name, and the output has a temporary one.
      const [spilled, written] = [bytesIn('(deleted)'), bytesIn('.tmp')];
      tempBytes = Math.max(tempBytes, spilled);
      diskBytes = Math.max(diskBytes, spilled + written);
    } catch (error) {
      // The process, a thread or a file has gone meanwhile.
      if (error.code !== 'ENOENT' && error.code !== 'ESRCH') throw error;
    }
  };
  const timer = setInterval(look, EVERY_MS);
  return () => {
    clearInterval(timer);
    return looks > 0 ? { lonelyShare: lonely / looks, tempBytes, diskBytes } : {};
  };
}
