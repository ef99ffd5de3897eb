import type { Run } from '#core/runs';
import type { RunSet } from '../../external-sort/run-set.js';
import type { SlicePiece, Storage } from '../../rows/splits.js';

/** Cuts runs with no keys into pieces of `size` rows. There is one piece at least. */
export function* slices(set: RunSet, storage: Storage, size: number): Generator<SlicePiece> {
  const { runs, plan, records: total } = set;
  // The first run of the next piece, and the rows before that run.
  let [from, before] = [0, 0];
  for (let first = 0; first < total || first === 0; first += size) {
    const count = Math.min(size, total - first);
    for (; from < runs.length && before + (runs[from] as Run).count <= first; from++)
      before += (runs[from] as Run).count;
    let to = from;
    for (let reached = before; reached < first + count; to++) reached += (runs[to] as Run).count;
    yield { kind: 'slice', runs: runs.slice(from, to), plan, storage, first, skip: first - before, count };
  }
}
