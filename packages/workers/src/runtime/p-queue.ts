// Loads p-queue at its first use. The command's bundles have it built in instead: see scripts/bundle.js.

import type PQueue from 'p-queue';
import { loadDependency } from '#core/base';

let loaded: typeof PQueue | undefined;

export async function loadPQueue(): Promise<typeof PQueue> {
  try {
    loaded ??= loadDependency<typeof import('p-queue')>('p-queue', 'to limit work in flight').default;
  } catch (error) {
    // It is an ES module, which Jest and a Node 22 before 22.12 cannot `require`.
    loaded = (await import('p-queue').catch(() => Promise.reject(error))).default;
  }
  return loaded;
}
