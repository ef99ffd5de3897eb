import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { messageOf, SpillwayError } from './errors.js';

/** Loads a package at its first use, so that a program that does not need it does not wait for it. */
export function loadDependency<Module>(name: string, purpose: string): Module {
  try {
    // Node stops following symbolic links if the last `stat` of any file found a pipe or a socket. A package that pnpm
    // has linked would then miss its own dependencies.
    statSync(new URL(import.meta.url), { throwIfNoEntry: false });
    return createRequire(import.meta.url)(name);
  } catch (cause) {
    const [reason] = messageOf(cause).split(/\n|\. /);
    const message = `The package ${name} is needed ${purpose}, and cannot be loaded (${reason}). Install Spillway's dependencies again on this machine, with the optional ones.`;
    throw new SpillwayError('SPILLWAY_IO', message, { cause });
  }
}
