import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { MessagePort, ResourceLimits } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { codeOf, messageOf, SpillwayError } from '#core';
import type { Request } from '../worker/steps.js';
import type { Reply } from './thrown.js';

export interface ThreadOptions {
  readonly resourceLimits?: ResourceLimits;
}

/**
 * One worker thread. Each is a piscina of its own, so that the crew decides which thread gets a step, and can
 * end one thread and wait until it is really gone.
 */
export class Thread {
  readonly #piscina: Piscina;
  /** Whether it holds a kernel's memory. */
  hasSorted = false;
  #stopped: Promise<void> | undefined;

  constructor(entry: string, { resourceLimits }: ThreadOptions) {
    const filename = workerFile(entry);
    // Loaded here, so that a program that never starts a thread does not wait for it.
    const { Piscina } = createRequire(import.meta.url)('piscina') as typeof import('piscina');
    this.#piscina = new Piscina({
      filename,
      resourceLimits,
      execArgv: inheritedFlags(),
      minThreads: 1,
      maxThreads: 1,
      // The default freezes a task's timers and ports between tasks.
      atomics: 'disabled',
      // The default closes the spill files that a thread made when it exits, while others still read them.
      trackUnmanagedFds: false,
      recordTiming: false,
    });
    this.#piscina.on('error', () => this.stop());
  }

  get isAlive(): boolean {
    return this.#stopped === undefined;
  }

  /** Rejects only once the thread has stopped using the request's files. */
  async run(request: Request, transfer: readonly MessagePort[]): Promise<Reply> {
    const isPlainJob = request.name === 'runJob' || request.name === 'runJobs';
    this.hasSorted ||= !isPlainJob && request.name !== 'produceToChannel';
    try {
      return await this.#piscina.run(request, { transferList: [...transfer] });
    } catch (cause) {
      const stopped = this.stop();
      // A plain job has no files of ours, and may be stuck in a system call for long.
      if (!isPlainJob) await stopped;
      throw deathError(cause);
    }
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#piscina.destroy();
    return this.#stopped;
  }
}

/** piscina hangs on a file that it cannot load, so it is looked for first. */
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
  if (/could not be cloned|Cannot clone|needs transfer/.test(messageOf(cause))) {
    const message = `Its input or result cannot cross threads: ${messageOf(cause)} Pass plain data.`;
    return new SpillwayError('SPILLWAY_INPUT', message, { cause });
  }
  const reason =
    codeOf(cause) === 'ERR_WORKER_OUT_OF_MEMORY'
      ? "it ran out of heap memory. Hold less at once, or raise the pool's resourceLimits"
      : messageOf(cause);
  return new SpillwayError('SPILLWAY_WORKER', `A thread ended in the middle of its work: ${reason}`, {
    cause,
  });
}
