// A reference to an export of a module, as `task()` makes it. Collections are synchronous, and load the module with
// `require`.

import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { messageOf, SpillwayError } from './errors.js';

declare const exported: unique symbol;

/** Names an export of a module, so that any thread can load it. `Export` is that export's type. */
export interface Reference<Export> {
  readonly url: string;
  readonly exportName: string;
  /** Carries the type, and is never set. */
  readonly [exported]?: Export;
}

export function isReference(value: unknown): value is Reference<never> {
  const { url, exportName } = (value ?? {}) as Partial<Reference<unknown>>;
  return typeof url === 'string' && typeof exportName === 'string';
}

export function closureError(what: string): SpillwayError {
  const remedy = `Use a task() reference: export it from a module, and give task(url, exportName).`;
  return new SpillwayError('SPILLWAY_OPTION', `${what} cannot cross threads. ${remedy}`);
}

/** For an option that may be given as a value or as a reference to one. */
export function resolveSync<Value>(given: Value | Reference<Value>): Value {
  if (!isReference(given)) return given as Value;
  const { url, exportName } = given;
  try {
    const module = createRequire(import.meta.url)(fileURLToPath(url));
    const found = module[exportName] ?? (exportName === 'default' ? module : undefined);
    if (found === undefined) throw new Error('there is no such export');
    return found;
  } catch (cause) {
    const message = `Cannot load ${exportName} of ${url}: ${messageOf(cause)}. A collection needs a module that require() can load.`;
    throw new SpillwayError('SPILLWAY_OPTION', message, { cause });
  }
}
