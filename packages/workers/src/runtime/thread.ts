// One worker thread, as the thread that started it sees it. It does one step at a time.

import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import {
  MessageChannel,
  type MessagePort,
  type ResourceLimits,
  receiveMessageOnPort,
  Worker,
} from 'node:worker_threads';
import { addressSpaceError, addressSpaceLeft, codeOf, MiB, messageOf, SpillwayError } from '#core/base';
import { ConsoleWriter } from './console.js';
import type { Handshake, StepMessage, WorkerMessage } from './messages.js';
import type { StepCall } from './step.js';
import { explainCloneError, type Reply } from './thrown.js';

/** V8 ends the whole process if a new thread cannot reserve its addresses, so this many have to be left for each. */
const THREAD_ADDRESSES = 384 * MiB;
/** The addresses for a thread's compiled code under `ulimit -v`, in MiB. V8 would take up to 512. */
const SMALL_CODE_RANGE = 64;

/** How many threads of any pool have been started and do not run yet. */
let starting = 0;

export interface ThreadOptions {
  readonly resourceLimits?: ResourceLimits;
}

interface RunningStep {
  /** Whether it may use descriptors that its caller closes as soon as it has ended. */
  readonly usesFiles: boolean;
  onNotice?(value: unknown): void;
  resolve(reply: Reply): void;
  reject(error: unknown): void;
}

export class Thread {
  /** Whether it holds a kernel's memory. */
  hasKernel = false;
  /** Settles when the thread is gone. */
  readonly exited: Promise<void>;
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #console = new ConsoleWriter();
  #step: RunningStep | undefined;
  #isAlive = true;
  #fatalError: unknown;

  constructor(entry: string, { resourceLimits }: ThreadOptions) {
    const worker = startWorker(entry, resourceLimits);
    const { port1, port2 } = new MessageChannel();
    this.#worker = worker;
    this.#port = port1;
    this.exited = new Promise((resolve) => worker.once('exit', (code) => resolve(this.#onExit(code))));
    worker.on('error', (error) => this.#onFatal(error));
    worker.postMessage({ port: port2, unwritten: this.#console.unwritten } satisfies Handshake, [port2]);
    port1
      .on('message', (message) => this.#receive(message))
      .on('messageerror', (error) => this.#onFatal(error));
    port1.unref();
    worker.unref();
  }

  /** Whether it can take another step. */
  get isAlive(): boolean {
    return this.#isAlive;
  }

  /** Settles only once the step's console output has been written, and the thread has stopped using its files. */
  run({ step, input, cancelled }: StepCall, onNotice?: (value: unknown) => void): Promise<Reply> {
    const { name, usesFiles, usesKernel } = step;
    this.hasKernel ||= usesKernel;
    return new Promise((resolve, reject) => {
      try {
        this.#port.postMessage({ name, input, cancelled } satisfies StepMessage);
      } catch (error) {
        throw explainCloneError(error);
      }
      this.#step = { usesFiles, onNotice, resolve, reject };
      this.#worker.ref();
    });
  }

  /** Ends the thread. A thread in a system call or in native code ends only when that returns. */
  stop(): void {
    this.#isAlive = false;
    this.#worker.terminate();
    this.#drain();
    if (this.#step?.usesFiles === false) this.#step.reject(deathError(this.#fatalError ?? 'it was stopped'));
  }

  #receive(message: WorkerMessage): void {
    const step = this.#step;
    if (message.kind === 'console') this.#console.write(message);
    else if (message.kind === 'notice') step?.onNotice?.(message.value);
    else {
      if (message.isSpent) this.#isAlive = false;
      this.#endStep(() => step?.resolve(message.reply));
    }
  }

  #endStep(settle: () => void): void {
    const end = (): void => {
      this.#step = undefined;
      if (this.#isAlive) this.#worker.unref();
      settle();
    };
    if (this.#console.pending.size > 0) Promise.all(this.#console.pending).then(end);
    else end();
  }

  /** Takes in the messages that are still on their way. */
  #drain(): void {
    for (let next = receiveMessageOnPort(this.#port); next; next = receiveMessageOnPort(this.#port))
      this.#receive(next.message);
  }

  #onFatal(error: unknown): void {
    this.#fatalError ??= error;
    this.#isAlive = false;
    this.#worker.terminate();
  }

  #onExit(code: number): void {
    this.#isAlive = false;
    this.#drain();
    this.#port.close();
    const step = this.#step;
    this.#endStep(() => step?.reject(deathError(this.#fatalError ?? `it exited with code: ${code}`)));
  }
}

function startWorker(entry: string, resourceLimits: ResourceLimits | undefined): Worker {
  const room = addressSpaceLeft();
  if (room < (starting + 1) * THREAD_ADDRESSES) throw addressSpaceError('another thread');
  const worker = new Worker(workerFile(entry), {
    resourceLimits:
      room < Infinity ? { codeRangeSizeMb: SMALL_CODE_RANGE, ...resourceLimits } : resourceLimits,
    execArgv: inheritedFlags(),
    // The default closes the spill files that a thread made when it exits, while others still read them.
    trackUnmanagedFds: false,
  });
  starting++;
  new Promise((started) => worker.once('online', started).once('exit', started)).then(() => starting--);
  return worker;
}

function workerFile(entry: string): string {
  const path = fileURLToPath(new URL(entry, import.meta.url));
  if (existsSync(path)) return path;
  const remedy = "If this program is bundled, mark 'spillway' as external.";
  throw new SpillwayError('SPILLWAY_WORKER', `Cannot start a thread: ${path} is missing. ${remedy}`);
}

/** Threads inherit Node's flags, but cannot load a file under `--input-type`. Naming any flags drops the rest. */
function inheritedFlags(): string[] | undefined {
  return process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
}

function deathError(cause: unknown): SpillwayError {
  const reason =
    codeOf(cause) === 'ERR_WORKER_OUT_OF_MEMORY'
      ? "it ran out of heap memory. Hold less at once, or raise the pool's resourceLimits"
      : messageOf(cause);
  return new SpillwayError('SPILLWAY_WORKER', `A thread ended in the middle of its work: ${reason}`, {
    cause,
  });
}
