// The table of storages, by the scheme that a path starts with. Any other path is local.

import { localStorage } from './local.js';
import type { Storage } from './storage.js';

export const STORAGES = new Map<string, Storage>();

export function storageOf(path: string): Storage {
  return STORAGES.get(/^(\w+):\/\//.exec(path)?.[1] ?? '') ?? localStorage;
}
