import type { StoreHandle } from '#core/blocks';
import type { NumbersLayout } from '#core/formats';
import type { ArenaLimits, RunSettings } from '#core/runs';
import { loadCompressor, type SharedCompression } from '../runtime/options.js';
import type { RequestContext } from '../runtime/request.js';

/** {@link RunSettings} in a form that can be sent to another thread. */
export interface RunPlan {
  readonly blockSize: number;
  readonly compression: SharedCompression;
  readonly unique: boolean;
  readonly limit: number;
  readonly numbers?: NumbersLayout | undefined;
}

export async function loadPlan(
  { compression, ...plan }: RunPlan,
  { checkpoint }: Pick<RequestContext, 'checkpoint'>,
): Promise<RunSettings> {
  return { ...plan, compressor: await loadCompressor(compression), checkpoint };
}

/** How a request is to make runs, and where. */
export interface RunsTarget {
  readonly plan: RunPlan;
  readonly arena: ArenaLimits;
  readonly stores: readonly StoreHandle[];
}
