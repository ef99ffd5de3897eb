import { type AnyOutput, DirectOutput, statIfExists } from '#workers';

const STDOUT = 1;

/** Threads write to the descriptor themselves, unless it is a terminal, which may need Node's conversions. */
export function standardOutput(): AnyOutput {
  if (!statIfExists(STDOUT)?.isFile()) {
    if (process.stdout.isTTY) return process.stdout;
    // Node makes a pipe non-blocking, and a thread could then only poll it.
    const { _handle: handle } = process.stdout as { _handle?: { setBlocking?(isBlocking: boolean): void } };
    handle?.setBlocking?.(true);
  }
  return new DirectOutput({ fd: STDOUT, name: 'standard output' });
}
