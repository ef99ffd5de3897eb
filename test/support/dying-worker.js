// Preloaded into a worker. It is killed at the first request of each phase of a plan, when the request's files are
// whole and only the reply is missing. The phases so far are listed in the file that this module's URL names.

import { appendFileSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  const { Job } = createRequire(import.meta.url)('bullmq');
  const { deserialize } = await import('../../dist/internal.js');
  const log = new URL(import.meta.url).searchParams.get('log');
  const { moveToCompleted } = Job.prototype;
  Job.prototype.moveToCompleted = function (...args) {
    const { name, split } = deserialize(Buffer.from(this.data.request.text, 'base64'));
    const phases = readFileSync(log, 'utf8').split('\n').slice(0, -1);
    const phase = name === 'runSplit' ? (split.content?.path ?? split.reducer.kind) : name;
    if (phase !== phases.at(-1)) {
      appendFileSync(log, `${phase}\n`);
      process.kill(process.pid, 'SIGKILL');
    }
    return moveToCompleted.apply(this, args);
  };
}
