// Watches a running program through /proc, so it works only on Linux.

import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';

const EVERY_MS = 20;

/** Watches the child of `parent`. The function returned stops that, and gives the figures. */
export function probeChildOf(parent) {
  let [looks, lonely, tempBytes] = [0, 0, 0];
  const look = () => {
    try {
      const folder = `/proc/${readFileSync(`/proc/${parent}/task/${parent}/children`, 'utf8').trim()}`;
      const isRunning = (task) => /\) R /.test(readFileSync(`${folder}/task/${task}/stat`, 'utf8'));
      const running = readdirSync(`${folder}/task`).filter(isRunning).length;
      looks++;
      if (running < 2) lonely++;
      const nameless = readdirSync(`${folder}/fd`)
        .map((fd) => `${folder}/fd/${fd}`)
        .filter((path) => readlinkSync(path).endsWith('(deleted)'));
      tempBytes = Math.max(
        tempBytes,
        nameless.reduce((total, path) => total + statSync(path).size, 0),
      );
    } catch (error) {
      // The process, a thread or a file has gone meanwhile.
      if (error.code !== 'ENOENT' && error.code !== 'ESRCH') throw error;
    }
  };
  const timer = setInterval(look, EVERY_MS);
  return () => {
    clearInterval(timer);
    return looks > 0 ? { lonelyShare: lonely / looks, tempBytes } : {};
  };
}
