// The entry of every thread.

import { workerData } from 'node:worker_threads';
import type { Reply, Request, ThreadData } from '../pool/messages.js';
import { packThrown } from '../pool/thrown.js';
import { perform } from './steps.js';

const { preload } = workerData as ThreadData;
const preloaded = preload && import(preload);

export default async function serve(request: Request): Promise<Reply> {
  try {
    await preloaded;
    return { output: await perform(request) };
  } catch (thrown) {
    return { thrown: packThrown(thrown) };
  }
}
