import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { messageOf, SpillwayError } from './errors.js';

/** The packages that `require` has refused, and `import` has loaded. */
const imported = new Map<string, unknown>();

/** Loads a package at its first use, so that a program that does not need it does not wait for it. */
export function loadDependency<Module>(name: string, purpose: string): Module {
  try {
    // Node stops following symbolic links if the last `stat` of any file found a pipe or a socket. A package that pnpm
    // has linked would then miss its own dependencies.
    statSync(new URL(import.meta.url), { throwIfNoEntry: false });
    return (imported.get(name) as Module | undefined) ?? createRequire(import.meta.url)(name);
  } catch (cause) {
    const [reason] = messageOf(cause).split(/\n|\. /);
    const message = `The package ${name} is needed ${purpose}, and cannot be loaded (${reason}). Install Spillway's dependencies again on this machine, with the optional ones.`;
    throw new SpillwayError('SPILLWAY_IO', message, { cause });
  }
}

/**
 * Makes sure that `loadDependency` can give these ES modules. Jest cannot `require` one, and only
 * then are any but the first loaded now.
 */
export async function importDependencies(
  names: readonly [string, ...string[]],
  purpose: string,
): Promise<void> {
  try {
    loadDependency(names[0], purpose);
  } catch (error) {
    // Jest fails to link modules that are imported at the same time and share another.
    const modules: unknown[] = [];
    for (const name of names) modules.push(await import(name).catch(() => Promise.reject(error)));
    for (const [index, name] of names.entries()) imported.set(name, modules[index]);
  }
}
