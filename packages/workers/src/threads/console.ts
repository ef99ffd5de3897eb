// Brings a worker thread's console output to the thread that started it.
//
// Node's own forwarding sends one write, and holds back the rest until the worker's event loop has had an answer. So a
// thread that spins or dies loses them, and a result overtakes them. Here each write is a message of its own at once.

import { asBuffer, MiB } from '#core/base';
import type { ConsoleOutput, Handshake } from './messages.js';

/** A worker thread waits while this much of its output is unwritten, as a process waits at a full pipe. */
const MOST_UNWRITTEN = MiB;
/** About what a message takes beside its bytes. */
const MESSAGE_COST = 256;

function costOf(bytes: Uint8Array): number {
  return Math.min(bytes.length + MESSAGE_COST, MOST_UNWRITTEN);
}

/** For a worker thread to call once. */
export function forwardConsole({ port, unwritten }: Handshake): void {
  const send = (
    stream: ConsoleOutput['stream'],
    chunk: string | Uint8Array,
    encoding: BufferEncoding,
  ): void => {
    for (let now = Atomics.load(unwritten, 0); now >= MOST_UNWRITTEN; now = Atomics.load(unwritten, 0))
      Atomics.wait(unwritten, 0, now);
    // A copy, since a message takes along the whole buffer behind a view.
    const bytes = new Uint8Array(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk);
    Atomics.add(unwritten, 0, costOf(bytes));
    port.postMessage({ kind: 'console', stream, bytes } satisfies ConsoleOutput);
  };
  for (const stream of ['stdout', 'stderr'] as const) {
    process[stream]._writev = (writes, done) => {
      for (const { chunk, encoding } of writes) send(stream, chunk, encoding);
      done();
    };
  }
}

/** Writes what one worker thread has sent to this thread's own streams. */
export class ConsoleWriter {
  readonly unwritten = new Int32Array(new SharedArrayBuffer(4));
  /** The writes that wait for a slow reader. */
  readonly pending = new Set<Promise<void>>();
  readonly #onlyStream: ConsoleOutput['stream'] | undefined;

  /** If `onlyStream` is given, the output of both streams goes to that one. */
  constructor(onlyStream?: ConsoleOutput['stream']) {
    this.#onlyStream = onlyStream;
  }

  write({ stream: source, bytes }: ConsoleOutput): void {
    const stream = this.#onlyStream ?? source;
    const acknowledge = (): void => {
      Atomics.sub(this.unwritten, 0, costOf(bytes));
      Atomics.notify(this.unwritten, 0);
    };
    const written = new Promise((resolve) => process[stream].write(asBuffer(bytes), resolve));
    // A `write` that a test runner has replaced may never call back.
    if (!process[stream].writableLength) {
      acknowledge();
      return;
    }
    const pending: Promise<void> = written.then(() => {
      this.pending.delete(pending);
      acknowledge();
    });
    this.pending.add(pending);
  }
}
