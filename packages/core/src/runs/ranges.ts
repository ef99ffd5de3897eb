import { Kernel } from '../kernel/kernel.js';
import { FENCE_PAYLOAD } from '../kernel/protocol.js';
import { Merger } from './merger.js';
import { keyAt } from './record.js';
import type { Range, Run, RunCut, RunSettings } from './run.js';

/**
 * Cuts the merged order of `runs` into ranges, by walking through all their fences (the index entries that mark blocks)
 * in order. `sizeAt` gives about how many bytes of payload a range should have that starts after `before` bytes. Equal
 * keys are cut by run and position, so the ranges are even whatever the keys are, unless `keepsKeysTogether` is set.
 */
export function* planRanges(
  runs: readonly Run[],
  sizeAt: (before: number) => number,
  settings: RunSettings,
  keepsKeysTogether = settings.unique,
): Generator<Range> {
  using kernel = Kernel.borrow();
  const fences = runs.map((run) => ({ ...run, records: run.fences }));
  // With a block size of zero, the merger hands out one fence at a time.
  const options = {
    ...settings,
    blockSize: 0,
    withKeys: true,
    numbers: undefined,
    unique: false,
    limit: Number.MAX_SAFE_INTEGER,
  };
  const merger = new Merger(kernel, fences, options);
  // A long sort has hundreds of thousands of fences, and a view of each would make this thread's heap grow.
  const fence = kernel.allocate(merger.largestBlock);
  const { bytes } = kernel;
  const numbers = new DataView(bytes.buffer);

  const blocks = runs.map(({ records }) => records.start);
  const before = runs.map(() => 0);
  let payloadBefore = 0;
  let due = sizeAt(0);
  let previousKey: Uint8Array | undefined;
  let from: RunCut | undefined;

  for (let run = merger.nextSource; run >= 0; run = merger.nextSource) {
    const payload = fence + merger.nextAt(fence) - FENCE_PAYLOAD;
    const gained = numbers.getFloat64(payload + FENCE_PAYLOAD / 2, true) - (before[run] as number);
    const isDue = payloadBefore + gained >= due;
    const key = isDue || keepsKeysTogether ? new Uint8Array(keyAt(bytes, fence)) : undefined;
    let to: RunCut | undefined;
    // Equal keys meet in one range if cuts fall only before the first fence with a new key.
    if (key && isDue && keepsKeysTogether && (!previousKey || Buffer.compare(previousKey, key) !== 0)) {
      to = { key, run: -1, blocks: [...blocks], payloadBefore };
    }
    blocks[run] = numbers.getFloat64(payload, true);
    before[run] = (before[run] as number) + gained;
    payloadBefore += gained;
    previousKey = key;
    if (key && !keepsKeysTogether) to = { key, run, blocks: [...blocks], payloadBefore };
    if (to) {
      yield { from, to };
      from = to;
      due = to.payloadBefore + sizeAt(to.payloadBefore);
    }
  }
  yield { from };
}
