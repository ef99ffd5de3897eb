import { compressorFor, type RunSettings } from '#core';
import type { StepContext } from '../pool/messages.js';

/** {@link RunSettings} in a form that can be sent to another thread. */
export interface RunPlan {
  readonly blockSize: number;
  readonly compression: 'none' | 'lz4' | 'gzip';
  readonly unique: boolean;
  readonly limit: number;
}

export const NO_LIMIT = Number.MAX_SAFE_INTEGER;

export async function loadPlan(
  { compression, ...plan }: RunPlan,
  { checkpoint }: StepContext,
): Promise<RunSettings> {
  return { ...plan, compressor: compressorFor(compression), checkpoint };
}
