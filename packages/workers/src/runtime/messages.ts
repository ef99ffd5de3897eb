// The messages between a worker thread and the thread that started it. They share one port, and so keep their order.

import type { MessagePort } from 'node:worker_threads';
import type { StepCall } from './step.js';
import type { Reply } from './thrown.js';

/** The first message to a worker thread. The port is Spillway's own, which leaves `parentPort` to the user's code. */
export interface Handshake {
  readonly port: MessagePort;
  /** Shared memory. Its one element counts the console output that has been sent and not yet written. */
  readonly unwritten: Int32Array;
}

/** Asks a worker thread to do the step called `name`. */
export interface StepMessage extends Omit<StepCall, 'step'> {
  readonly name: string;
}

/** What the user's code wrote to `process.stdout` or `process.stderr`. */
export interface ConsoleOutput {
  readonly kind: 'console';
  readonly stream: 'stdout' | 'stderr';
  readonly bytes: Uint8Array;
}

export type WorkerMessage =
  | ConsoleOutput
  /** A value that the running step sends to its caller. */
  | { readonly kind: 'notice'; readonly value: unknown }
  /** The end of a step. A thread that `isSpent` should get no further one. */
  | { readonly kind: 'reply'; readonly reply: Reply; readonly isSpent: boolean };
