// The last step of a plan whose rows go to the calling thread, or are only counted.

import type { SinkNode } from '../../plan/nodes.js';
import type { StepTraits } from '../../plan/step.js';
import type { StepKind } from '../../plan/step-kind.js';

/** `isStreamed` if the rows are taken as they come. */
export function collectStep(isStreamed: boolean): StepTraits {
  return { kind: 'collect', text: '', ...(isStreamed && { flow: 'hurries' }) };
}

export const COUNT_STEP: StepTraits = { kind: 'count', text: '' };

export const collect: StepKind = {
  bind: ({ kind }, [node], build) =>
    build.node<SinkNode>({
      kind: 'sink',
      inputs: [{ node, reads: kind === 'count' ? [] : 'all', passes: false }],
      count: kind === 'count' ? 'wanted' : undefined,
    }),
};
