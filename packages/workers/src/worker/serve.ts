import { getEnvironmentData } from 'node:worker_threads';
import { packThrown, type Reply } from '../pool/thrown.js';
import { perform, type Request } from './steps.js';
import type { StepTable } from './trade.js';

/** Returns the function that piscina calls with each request. */
export function serve(steps: StepTable): (request: Request) => Promise<Reply> {
  // The URL of a module to load before any step. Tests use it to replace the file system.
  const preload = getEnvironmentData('spillway.preload') as string | undefined;
  const preloaded = preload && import(preload);
  return async (request) => {
    try {
      await preloaded;
      return { output: await perform(steps, request) };
    } catch (thrown) {
      return { thrown: packThrown(thrown) };
    }
  };
}
