// The entry of every thread.

import { getEnvironmentData } from 'node:worker_threads';
import type { Reply } from '../pool/thrown.js';
import { packThrown } from '../pool/thrown.js';
import type { Request } from './steps.js';
import { perform } from './steps.js';

/** The URL of a module to load before any step. Tests use it to replace the file system. */
const preload = getEnvironmentData('spillway.preload') as string | undefined;
const preloaded = preload && import(preload);

export default async function serve(request: Request): Promise<Reply> {
  try {
    await preloaded;
    return { output: await perform(request) };
  } catch (thrown) {
    return { thrown: packThrown(thrown) };
  }
}
