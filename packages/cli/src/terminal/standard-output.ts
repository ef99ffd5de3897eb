// Standard output, and other descriptors that the command inherits, as the output of a command.

import { codeOf } from '#core/base';
import { statIfExists } from '#core/io';
import { type AnyOutput, DirectOutput, descriptorStream, ownDescriptor } from '#workers';

const STDOUT = 1;
const STDERR = 2;

/**
 * Node makes a pipe non-blocking for every program that shares it, as soon as a thread starts. Their writes would
 * fail whenever it is full, and our threads could only poll it.
 */
export function keepPipesBlocking(): void {
  for (const fd of [STDOUT, STDERR]) {
    const stats = statIfExists(fd);
    if (!stats?.isFIFO() && !stats?.isSocket()) continue;
    const stream = fd === STDOUT ? process.stdout : process.stderr;
    (stream as { _handle?: { setBlocking?(isBlocking: boolean): void } })._handle?.setBlocking?.(true);
  }
}

/** The open descriptor that the output goes to, unless it goes to a path. */
export function outputDescriptor(path: string | undefined): number | undefined {
  return path === undefined ? STDOUT : ownDescriptor(path);
}

/** Whether the error means only that a reader of standard output, such as `head`, has all that it wants. */
export function isReaderGone(error: unknown, fd: number | undefined): boolean {
  return fd === STDOUT && codeOf((error as Error | undefined)?.cause) === 'EPIPE';
}

/** Whether records may reach the terminal, also through other programs, where a progress bar would be mixed in. */
export function mayReachTerminal(fd: number | undefined): boolean {
  return fd !== undefined && process.stderr.isTTY && !statIfExists(fd)?.isFile();
}

/** Threads write to a descriptor themselves. But a terminal may need Node's conversions. */
export function outputTo(fd: number, name = 'standard output'): AnyOutput {
  const isTerminal = statIfExists(fd)?.isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(fd);
  return isTerminal ? descriptorStream(fd) : new DirectOutput({ fd, name });
}
