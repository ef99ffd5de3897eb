// The task that a lease runs in a thread of a Piscina. It leaves the thread as it found it, since that is not Spillway's.

import { once } from 'node:events';
import { threadId } from 'node:worker_threads';
import { useDescriptorKeeper, usePrivateFiles } from '#core/io';
import { keeperAt } from '../piscina/keeper.js';
import type { Grant } from '../piscina/lease.js';
import type { LeaseTask } from '../piscina/lender.js';
import { preload, serve } from '../threads/serve.js';
import { ALL_REQUESTS } from './all-requests.js';

export default async function serveLease(task: LeaseTask | undefined): Promise<void> {
  if (!task) return;
  const closed = once(task.port, 'close');
  task.port.on('message', ({ handshake, keeper }: Grant) => {
    usePrivateFiles(handshake.privateFiles);
    useDescriptorKeeper(keeperAt(keeper));
    serve(ALL_REQUESTS, handshake);
  });
  await preload();
  task.port.postMessage(threadId);
  await closed;
  usePrivateFiles(undefined);
  useDescriptorKeeper(undefined);
}
