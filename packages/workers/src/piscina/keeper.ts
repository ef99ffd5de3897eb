// Lets a thread of a Piscina open and close files through the calling thread, so that they outlive it.

import { closeSync, openSync } from 'node:fs';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { DescriptorKeeper } from '#core/io';
import { packThrown, type Reply, unpackThrown } from '../runtime/thrown.js';

export interface KeeperLine {
  readonly port: MessagePort;
  /** Shared memory. Its one element is set when the reply has been posted. */
  readonly answered: Int32Array;
}

/** The arguments of an `open`, or a descriptor to close. */
type KeeperRequest = Parameters<DescriptorKeeper['open']> | number;

/** For the calling thread. `end` is to be called when the other thread will ask no more. */
export function keepDescriptors(): { line: KeeperLine; end(): void } {
  const { port1: port, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  port.on('message', (request: KeeperRequest) => {
    port.postMessage(answer(request));
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  });
  port.unref();
  const end = (): void => {
    // A thread that has died needs no file opened, but has given up the one that it wanted closed.
    const last: KeeperRequest | undefined = receiveMessageOnPort(port)?.message;
    if (typeof last === 'number') answer(last);
    port.close();
  };
  return { line: { port: port2, answered }, end };
}

function answer(request: KeeperRequest): Reply {
  try {
    return { output: typeof request === 'number' ? closeSync(request) : openSync(...request) };
  } catch (error) {
    return { thrown: packThrown(error) };
  }
}

/** For the thread of the Piscina. */
export function keeperAt({ port, answered }: KeeperLine): DescriptorKeeper {
  const ask = (request: KeeperRequest): number => {
    Atomics.store(answered, 0, 0);
    port.postMessage(request);
    while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
    const reply: Reply = receiveMessageOnPort(port)?.message;
    if ('thrown' in reply) throw unpackThrown(reply.thrown);
    return reply.output as number;
  };
  return { open: (...request) => ask(request), close: ask };
}
