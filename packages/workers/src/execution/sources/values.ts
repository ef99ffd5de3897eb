// The sources of a dataset that are not files: values, which the calling thread encodes, and producers.

import { ByteWriter, KiB } from '#core/base';
import { Encoder } from '#core/codec';
import { DECIMAL_POINT, NO_DATE_ORDER, RECORD_HEADER } from '#core/kernel';
import { schemaOf } from '#core/types';
import type { PlanSource } from '../../dataset/plan.js';
import type { PieceConsumer, Stage } from '../../dataset/stages/stage.js';
import { Feed } from '../../results/feed.js';
import { Pacer } from '../../results/pacer.js';
import { batchLength } from '../../rows/batch.js';
import { withSpelling } from '../../rows/fields.js';
import { ORIGINS_PER_PIECE, VALUES } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';
import { packThrown } from '../../runtime/thrown.js';
import { packEnvelope, releaseEnvelope, snapshot } from '../../tasks/envelope.js';
import { type RecordBlock, recordSource } from '../pipelines/slot-cutter.js';
import type { Execution } from '../state/execution.js';

const BLOCK_SIZE = 64 * KiB;
const MOST_INPUTS = 4096;

export function openValues(
  execution: Execution,
  operation: Operation,
  source: PlanSource & { kind: 'values' },
): Stage {
  execution.claim(source.values);
  const feed = new Feed(source.values, operation, snapshot);
  const storage = { form: VALUES, hasOrigins: true };
  return stageOf(execution, source, recordSource(execution, operation, encoded(execution, feed), storage));
}

async function* encoded({ shapes, origins }: Execution, feed: Feed<unknown>): AsyncGenerator<RecordBlock> {
  const out = new ByteWriter(BLOCK_SIZE);
  const encoder = new Encoder(out, undefined, shapes);
  const pacer = new Pacer();
  let [count, origin] = [0, 0];
  const add = (value: unknown): void => {
    if (count % ORIGINS_PER_PIECE === 0) origin = origins.register({ unit: 'Value', first: count });
    const start = out.advance(RECORD_HEADER + 8);
    try {
      encoder.write(value);
    } catch (cause) {
      throw origins.blame({ origin, text: '', thrown: packThrown(cause) });
    }
    out.view.setUint32(start, 0, true);
    out.view.setUint32(start + 4, out.length - start - RECORD_HEADER, true);
    out.view.setFloat64(start + RECORD_HEADER, origin++, true);
    count++;
  };
  // Few values are pulled at first, since they may be huge, or a limit may want no more.
  for (let wanted = 1, bytes = 0; ; wanted = batchLength(count, bytes)) {
    const values = await feed.take(wanted);
    if (values.length === 0) return;
    out.clear();
    for (const value of values) add(value);
    bytes += out.length;
    yield { bytes: out.content, mayPause: !feed.isSync && (values.length < wanted || wanted === 1) };
    await pacer.pause();
  }
}

export function openProducers(
  execution: Execution,
  operation: Operation,
  source: PlanSource & { kind: 'produce' },
): Stage {
  execution.claim(source.inputs);
  const inputs = new Feed(source.inputs, operation, snapshot);
  const feed = async ({ sizer, start }: PieceConsumer): Promise<void> => {
    let accounted: Promise<unknown> | undefined;
    for (let first = 0; ; ) {
      const taken = await inputs.take(sizer.next());
      if (taken.length === 0) break;
      const envelope = packEnvelope(taken);
      const origin = execution.origins.register({ unit: 'Input', first });
      const running = start({ kind: 'produce', task: source.task, inputs: envelope, origin }, taken.length);
      accounted = operation.watch(
        running.then((piece) => piece.accounted).finally(() => releaseEnvelope(envelope)),
      );
      await running;
      first += taken.length;
    }
    await accounted;
  };
  const total = Number.isFinite(inputs.left) ? inputs.left : undefined;
  return stageOf(execution, source, {
    pieces: { total, unitsPerRow: 0, mostUnits: MOST_INPUTS, areUnbounded: true },
    feed,
  });
}

export function stageOf(
  execution: Execution,
  source: PlanSource,
  pieces: Pick<Stage, 'pieces' | 'feed'>,
): Stage {
  const { types, answers, locale } = source.settings;
  // Values cannot be read again, so nothing is inferred: as for `sort`, a point is the decimal mark unless stated.
  const formats: Stage['formats'] = {
    spellingOf: (_, question) => ({
      answer: answers.spellings[question] ?? ([DECIMAL_POINT, NO_DATE_ORDER][question] as number),
      isGiven: true,
    }),
    weigh: () => {},
    conclude: () => {},
  };
  return {
    ...pieces,
    form: VALUES,
    schema: schemaOf(undefined),
    transforms:
      types.length > 0
        ? [
            {
              kind: 'types',
              types: types.map(([property, type]) => withSpelling({ property, type, locale }, formats)),
            },
          ]
        : [],
    input: undefined,
    formats,
    rejects: execution.rejectsOf(source),
  };
}
