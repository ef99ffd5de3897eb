// Takes a chunk from its file into runs without decoding a row, which is several times as fast.

import { Kernel } from '#core/kernel';
import { skipsBlanks } from '#core/rows';
import { RunMaker } from '#core/runs';
import { loadPlan } from '../../external-sort/run-plan.js';
import { readerOf } from '../../files/chunk.js';
import { PieceContext } from '../../rows/context.js';
import { fieldKey } from '../../rows/keys.js';
import type { PieceReport } from '../../rows/report.js';
import type { PieceInput, RowKey } from '../../rows/splits.js';
import type { StepContext } from '../../runtime/step.js';

/** Returns undefined if the piece is not of that kind, or if it has a row that has to be looked at. */
export async function scanPiece(input: PieceInput, step: StepContext): Promise<PieceReport | undefined> {
  const { piece, output } = input;
  if (piece.kind !== 'chunk' || output.kind !== 'runs' || !output.mayScan) return undefined;
  using context = new PieceContext(input, step);
  const { form, origin } = piece;
  const scan = {
    layout: { ...form.layout, keys: output.keys.map(fieldKey), lineBreaksTies: false },
    maxRecordSize: form.maxRecordSize,
    skipsBlanks: skipsBlanks(form),
    stamps: [
      ...(output.storage?.hasPositions ? [output.position] : []),
      ...(output.storage?.hasOrigins ? [origin] : []),
    ],
    ...output.scan,
  };
  const { plan, arena, stores } = output.target;
  const maker = new RunMaker(context.use(Kernel.borrow()), scan, arena, stores, await loadPlan(plan, step));
  maker.add(readerOf(piece.content, step));
  const { findings, runs } = maker.finish();

  // A value that does not have its field's type makes a bad row. An array in JSON has an order only once it is decoded.
  const needsLook = (key: RowKey, index: number): boolean =>
    Boolean(findings.unreadable[index]) &&
    (key.fieldType !== undefined || (form.layout.format === 'json' && !key.isScalar));
  if (findings.fault || (findings.wide && form.names) || output.keys.some(needsLook)) return undefined;
  const located = <T extends { line: number }>(sighting: T): T => ({
    ...sighting,
    line: origin + sighting.line,
  });
  context.note(
    { evidence: findings.evidence.map(located), traits: findings.traits.map(located) },
    output.keys.map(({ name }) => name),
  );
  return {
    ...context.report,
    rows: runs.reduce((total, run) => total + run.count, 0),
    rowsRead: findings.lines,
    runs,
    findings,
    keyFindings: { ...findings, unreadable: findings.unreadable.map((each) => each && located(each)) },
  };
}
