// The messages between a worker thread and the thread that started it. They share one port, and so keep their order.
// The two that every job takes are arrays, which cross threads faster than objects with named fields.

import type { MessagePort } from 'node:worker_threads';
import type { PrivateFiles } from '#core/io';
import type { Task } from '../tasks/task.js';

/** The first message to a worker thread. The port is Spillway's own, which leaves `parentPort` to the user's code. */
export interface Handshake {
  readonly port: MessagePort;
  /** Shared memory. Its one element counts the console output that has been sent and not yet written. */
  readonly unwritten: Int32Array;
  /** Shared memory, with a slot for the `JobState` of each request that has not been answered. */
  readonly states: Int32Array;
  /** Shared memory. Its one element counts the messages that have been posted to the port. */
  readonly posted: Int32Array;
  /** How many requests the thread works on at once. Further ones wait in the thread. */
  readonly concurrency: number;
  /** Where the thread lists the files to be closed if it dies. */
  readonly privateFiles: PrivateFiles;
}

/** Asks a worker thread to do the request called `name`. A message is an array of these. */
export type RequestMessage = [
  slot: number,
  serial: number,
  name: string,
  input: unknown,
  /** A task is sent to a thread once, with its data. Later requests give only its number. */
  taskNumber: number,
  task?: Task | undefined,
  cancelled?: Int32Array | undefined,
];

/** The end of a request. `value` is its output or, with the flag `THREW`, a `Thrown`. */
export type ReplyMessage = readonly [
  slot: number,
  flags: number,
  value: unknown,
  startedAt: number,
  endedAt: number,
];

export const THREW = 1;
/** The thread should get no further request. */
export const IS_SPENT = 2;
/** A task has been set up in the thread. */
export const HOLDS_STATE = 4;

/** What the user's code wrote to `process.stdout` or `process.stderr`. */
export interface ConsoleOutput {
  readonly kind: 'console';
  readonly stream: 'stdout' | 'stderr';
  readonly bytes: Uint8Array;
}

/** One of comlink's messages about a call of `job.caller`, in either direction. */
export interface CallerMessage {
  readonly kind: 'caller';
  readonly message: unknown;
}

export type WorkerMessage =
  | ReplyMessage
  | CallerMessage
  | ConsoleOutput
  /** The thread has loaded its code. */
  | { readonly kind: 'ready' }
  /** A value that a running request sends to its caller. */
  | { readonly kind: 'notice'; readonly slot: number; readonly value: unknown };
