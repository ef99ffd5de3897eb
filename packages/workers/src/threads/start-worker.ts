import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type MessagePort, Worker, type WorkerOptions } from 'node:worker_threads';
import { addressSpaceError, addressSpaceLeft, codeOf, MiB, messageOf, SpillwayError } from '#core/base';
import type { Handshake } from './messages.js';

/** V8 ends the whole process if a new thread cannot reserve its addresses, so this many have to be left for each. */
const THREAD_ADDRESSES = 384 * MiB;
/** The addresses for a thread's compiled code under `ulimit -v`, in MiB. V8 would take up to 512. */
const SMALL_CODE_RANGE = 64;

/** How many threads of any pool have been started and do not run yet. */
let starting = 0;

/** How a thread is started. The inherited options go to Node's `Worker`. */
export interface StartOptions extends Pick<WorkerOptions, 'resourceLimits' | 'env' | 'argv' | 'execArgv'> {
  /** Whether `console.log` in the thread goes to standard error, as it must where standard output carries rows. */
  readonly logsToStderr?: boolean;
  /** Borrows a thread from another pool, in place of starting one. `startOwn` is for when none can be had, or for `needsOwn`. */
  readonly borrow?: (startOwn: () => Worker, needsOwn: boolean) => ThreadHandle;
  readonly needsOwn?: boolean;
}

/** A `Worker`, or a borrowed thread that stands in for one. Only that has the optional members. */
export interface ThreadHandle {
  postMessage(handshake: Handshake, moved: MessagePort[]): void;
  on(event: 'error', listener: (error: unknown) => void): unknown;
  once(event: 'exit', listener: (code: number) => void): unknown;
  ref(): void;
  unref(): void;
  terminate(): unknown;
  readonly isBorrowed?: boolean;
  /** Whether its owner has other work waiting for it. */
  readonly isWanted?: boolean;
  /** Whether it may be kept after so long without work. One that is likely to be needed again stays longer. */
  mayRest?(idleMs: number, isNeeded: boolean): boolean;
  /** Gives it back unharmed. `terminate` then does nothing. */
  release?(): void;
}

export function startWorker(entry: string, { resourceLimits, env, argv, execArgv }: StartOptions): Worker {
  const room = addressSpaceLeft();
  if (room < (starting + 1) * THREAD_ADDRESSES) throw addressSpaceError('another thread');
  try {
    const worker = new Worker(workerFile(entry), {
      resourceLimits:
        room < Infinity ? { codeRangeSizeMb: SMALL_CODE_RANGE, ...resourceLimits } : resourceLimits,
      env,
      argv,
      execArgv: execArgv ?? inheritedFlags(),
      // The default closes the spill files that a thread made when it exits, while others still read them.
      trackUnmanagedFds: false,
    });
    starting++;
    new Promise((started) => worker.once('online', started).once('exit', started)).then(() => starting--);
    return worker;
  } catch (cause) {
    if (codeOf(cause) !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw cause;
    const remedy = 'Flags of V8 and of the whole process belong on the command line of node.';
    throw new SpillwayError('SPILLWAY_OPTION', `${messageOf(cause)}. ${remedy}`, { cause });
  }
}

export function workerFile(entry: string): string {
  const path = fileURLToPath(new URL(entry, import.meta.url));
  if (existsSync(path)) return path;
  const remedy = "If this program is bundled, mark 'spillway' as external.";
  throw new SpillwayError('SPILLWAY_WORKER', `Cannot start a thread: ${path} is missing. ${remedy}`);
}

/** Threads inherit Node's flags, but cannot load a file under `--input-type`. Naming any flags drops the rest. */
function inheritedFlags(): string[] | undefined {
  return process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
}
