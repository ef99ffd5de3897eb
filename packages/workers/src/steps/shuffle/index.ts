// `shuffle`: numbers the rows, and sorts them by a hash of that number. So the order for a seed does not depend on how
// they were cut into splits.

import { createHash, randomUUID } from 'node:crypto';
import { badOption, checkNames } from '#core/base';
import { KEYLESS } from '../../plan/builder.js';
import type { StepTraits } from '../../plan/step.js';
import type { StepKind } from '../../plan/step-kind.js';
import { DATASET_HOMES } from '../../runtime/option-homes.js';

type Seed = number | bigint | string | undefined;

interface ShuffleStep extends StepTraits {
  readonly seed: Seed;
}

export function shuffleStep(options: { seed?: Seed }): ShuffleStep {
  checkNames('shuffle', options, ['seed'], DATASET_HOMES);
  const { seed } = options;
  if (!['undefined', 'number', 'bigint', 'string'].includes(typeof seed))
    throw badOption('seed', 'a number or text', seed);
  return {
    kind: 'shuffle',
    text: seed === undefined ? '' : `with seed ${seed}`,
    keepsRows: true,
    sorts: 1,
    seed,
  };
}

export const shuffle: StepKind<ShuffleStep> = {
  bind: ({ seed }, [input], build) =>
    build.sort([build.byKeys(build.repartition(input, {}), [], KEYLESS, { order: seedWords(seed) })]),
};

/** The seed of a shuffle as eight well-mixed words, so that neighbouring seeds give unrelated orders. */
function seedWords(seed: Seed = randomUUID()): Uint32Array {
  const hash = createHash('sha256').update(String(seed)).digest();
  return Uint32Array.from({ length: 8 }, (_, index) => hash.readUInt32LE(index * 4));
}
