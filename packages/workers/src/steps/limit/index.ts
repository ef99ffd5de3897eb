// `limit`: keeps the first rows. They are counted across splits, so they are cut into new ones.

import { checkCount } from '#core/base';
import type { StepTraits } from '../../plan/step.js';
import type { StepKind } from '../../plan/step-kind.js';

interface LimitStep extends StepTraits {
  readonly count: number;
}

export function limitStep(count: number): LimitStep {
  return {
    kind: 'limit',
    text: String(count),
    keepsRows: true,
    flow: 'hurries',
    count: checkCount('limit', count),
  };
}

export const limit: StepKind<LimitStep> = {
  bind: ({ count }, [input], build) => build.repartition(input, { limit: count }),
};
