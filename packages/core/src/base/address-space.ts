// The limit on a process's virtual memory, which `ulimit -v` sets. V8 reserves far more addresses than it uses:
// 10 GiB for each WebAssembly memory, unless Node runs with --disable-wasm-trap-handler.

import { readFileSync } from 'node:fs';
import { SpillwayError } from './errors.js';
import { formatSize, KiB } from './options.js';

let limit: number | undefined;

function numberIn(path: string, pattern: RegExp): number | undefined {
  try {
    const digits = pattern.exec(readFileSync(path, 'latin1'))?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

function addressSpaceLimit(): number {
  limit ??= numberIn('/proc/self/limits', /^Max address space +(\d+)/m) ?? Infinity;
  return limit;
}

/** The bytes of address space that the process may still reserve. Infinity if there is no limit, or none is known. */
export function addressSpaceLeft(): number {
  if (addressSpaceLimit() === Infinity) return Infinity;
  return addressSpaceLimit() - KiB * (numberIn('/proc/self/status', /^VmSize:\s+(\d+)/m) ?? 0);
}

/** For a reservation that has failed, or would. `what` names its purpose. */
export function addressSpaceError(what: string, cause?: unknown): SpillwayError {
  const less = 'lower memory and threads (-S and --parallel on the command line)';
  const remedy =
    addressSpaceLimit() === Infinity
      ? `. Free some, or ${less}.`
      : ` within the limit of ${formatSize(addressSpaceLimit())} on virtual memory (ulimit -v). Raise the limit, or ` +
        `set NODE_OPTIONS=--disable-wasm-trap-handler, which saves 10 GiB for each thread. If it is set, ${less}.`;
  return new SpillwayError(
    'SPILLWAY_LIMIT',
    `Cannot reserve memory for ${what}${remedy}`,
    cause ? { cause } : {},
  );
}
