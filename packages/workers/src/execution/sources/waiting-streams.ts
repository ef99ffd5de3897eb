// A stream that is the source of a dataset may wait long for its turn, as while the other side of a join is sorted.
// Node takes an error that nobody listens for as an uncaught exception.

import { Readable } from 'node:stream';
import type { Plan } from '../../dataset/plan.js';
import { streamError } from '../../files/input/inputs.js';
import type { Operation } from '../../runtime/operation.js';

const ignore = (): void => {};

/** Until the plan runs, an error waits in its stream. */
export function keepStreamErrors(plan: Plan): void {
  for (const stream of streamsOf(plan)) stream.off('error', ignore).on('error', ignore);
}

/** Fails the operation as soon as a stream does that it has not begun to read. Later, the reader meets the error. */
export function watchStreams(plan: Plan, operation: Operation): void {
  for (const stream of streamsOf(plan)) {
    const fail = (error: unknown): void => {
      // Whatever reads a stream listens for this event.
      if (stream.readableDidRead || stream.listenerCount('readable') > 0) return;
      const { path } = stream as { path?: unknown };
      operation.fail(streamError('read', typeof path === 'string' ? path : 'the input', error));
    };
    stream.on('error', fail);
    operation.defer(() => stream.off('error', fail));
  }
}

function streamsOf({ source, steps }: Plan): Readable[] {
  const inputs: readonly unknown[] =
    source.kind === 'files' ? source.inputs : [source.kind === 'values' ? source.values : source.inputs];
  return [
    ...inputs.filter((input) => input instanceof Readable),
    ...steps.flatMap((step) => (step.kind === 'join' ? streamsOf(step.right) : [])),
  ];
}
