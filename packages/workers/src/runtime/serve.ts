// The loop of a worker thread: it takes requests from its port, does their steps and replies.

import { getEnvironmentData, parentPort } from 'node:worker_threads';
import { hasFailedImport } from '../tasks/load.js';
import { detectStuckImports } from '../tasks/stuck-import.js';
import { forwardConsole } from './console.js';
import type { Handshake, StepMessage, WorkerMessage } from './messages.js';
import { perform, type Step } from './step.js';
import { explainCloneError, packThrown, type Reply } from './thrown.js';

export function serveSteps(steps: readonly Step[]): void {
  const byName = new Map(steps.map((step) => [step.name, step]));
  // The URL of a module to load before any step. Tests use it to replace the file system.
  const preload = getEnvironmentData('spillway.preload') as string | undefined;
  const preloaded = preload && import(preload);

  parentPort?.once('message', (handshake: Handshake) => {
    const post = (message: WorkerMessage): void => handshake.port.postMessage(message);
    const notify = (value: unknown): void => post({ kind: 'notice', value });
    const answer = (reply: Reply): void => post({ kind: 'reply', reply, isSpent: hasFailedImport() });
    forwardConsole(handshake);
    detectStuckImports(handshake.port);
    handshake.port.on('message', async ({ name, ...call }: StepMessage) => {
      try {
        await preloaded;
        const step = byName.get(name);
        if (!step) throw new Error(`The step ${name} is not in this thread's table`);
        const output = await perform({ ...call, step }, notify);
        try {
          answer({ output });
        } catch (error) {
          throw explainCloneError(error);
        }
      } catch (thrown) {
        answer({ thrown: packThrown(thrown) });
      }
    });
    handshake.port.on('messageerror', (error) => answer({ thrown: packThrown(explainCloneError(error)) }));
  });
}
