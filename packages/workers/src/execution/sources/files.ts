// Files as the source of a dataset. They are opened, examined and cut into chunks as for `sortFile`.

import { KiB } from '#core/base';
import { statIfExists } from '#core/io';
import { namedFields, type PlanStep, wantsRowsEarly } from '../../dataset/plan.js';
import type { Stage } from '../../dataset/stages/stage.js';
import { checkUnchanged, examineInputs } from '../../files/input/inputs.js';
import { detectParquet } from '../../formats/detect.js';
import { openParquet } from '../../formats/parquet/source.js';
import { FilePass, type FilesSource, Misread } from '../../formats/text/source.js';
import { keyTypeOf } from '../../rows/fields.js';
import type { Operation } from '../../runtime/operation.js';
import { orderedBlocks } from '../pipelines/pipeline.js';
import type { Execution } from '../state/execution.js';
import { expandPaths } from './paths.js';

/** If this much of a file has no number or date that reads both ways, the rest is not searched for one beforehand. */
const SETTLING_BYTES = 64 * KiB;

/** The fields that the `later` steps name help to find the header and the format. */
export async function openFiles(
  execution: Execution,
  operation: Operation,
  source: FilesSource,
  later: readonly PlanStep[],
): Promise<Stage> {
  const rejects = execution.rejectsOf(source);
  const examined = examineInputs(await expandPaths(source.inputs), source.settings.encoding, operation);
  for (const { name, stats, stream } of examined) {
    if (stream) execution.claim(stream);
    else execution.rejects.protect(name, 'an input');
    execution.isRepeatable &&= stats !== undefined || statIfExists(name)?.size === 0;
  }
  // Both sides of a join may read one file.
  const names = new Set(examined.map(({ name }) => name));
  for (const earlier of execution.inputs) if (names.has(earlier.name)) checkUnchanged(earlier);
  execution.inputs.push(...examined);
  const isLive = wantsRowsEarly(execution.plan, later);
  const marked = examined.map((input) => (isLive && !input.stats ? { ...input, isLive } : input));
  const { inputs, isParquet } = await detectParquet(marked, source.settings.format, operation);
  if (isParquet) return openParquet(execution, operation, source, inputs, later);
  const typed = source.settings.types.map(([field, type]) => ({
    field,
    type: keyTypeOf(type) ?? 'text',
    descending: false,
  }));
  const open = (within: Operation): FilePass =>
    new FilePass(execution, within, source, inputs, [...typed, ...namedFields(later)]);
  const readsValues = typed.some(({ type }) => type !== 'text');
  if (readsValues && inputs.every(({ stats }) => stats))
    await settleFormats(execution, execution.within(operation), source, open);
  return { ...(await open(execution.within(operation)).stage), rejects };
}

/**
 * Typed rows may be delivered at once, and cannot be taken back. So if the first rows have numbers or dates that read
 * both ways, this reads on until one settles the matter.
 */
async function settleFormats(
  execution: Execution,
  scope: Operation,
  source: FilesSource,
  open: (within: Operation) => FilePass,
): Promise<void> {
  const pass = open(execution.within(scope));
  pass.isQuiet = true;
  try {
    const stage = { ...(await pass.stage), rejects: { path: '', add: () => {} } };
    const storeSize = KiB;
    for await (const _ of orderedBlocks(execution, scope, stage, {
      output: () => ({ kind: 'count' }),
      storeSize,
    }))
      if (pass.bytesRead >= SETTLING_BYTES && !pass.inference.isTentative) break;
  } catch (thrown) {
    // Any other failure comes again in the pass that delivers the rows, after the rows before it.
    const { isTentative, warnings } = pass.inference;
    if (thrown instanceof Misread || isTentative || (source.settings.strict && warnings.length > 0))
      throw thrown;
  } finally {
    await scope.close();
  }
  execution.learn(source, pass.inference.learnt);
  execution.warn(pass.inference.warnings);
}
