// The steps of a dataset on a worker. A request is not trusted: every descriptor, store and path that a step is given
// is made here, from names within the shared folder.

import type { StoreHandle } from '#core/blocks';
import { deserialize, Shapes } from '#core/codec';
import { formatOfName } from '../../dataset/ends/encoding.js';
import type { Output, Piece } from '../../dataset/protocol.js';
import type { PieceReport } from '../../dataset/report.js';
import { runPiece } from '../../dataset/thread/run-piece.js';
import { type PartsInput, writePartFiles } from '../../dataset/thread/write-parts.js';
import type { Operation } from '../../runtime/operation.js';
import { packEnvelope } from '../../tasks/envelope.js';
import type { NamedOutput, NamedPiece, PieceReply, PieceRequest } from '../protocol.js';
import { type AttemptFiles, inFile } from './attempt-files.js';
import { refusal } from './task-folder.js';

export function carryOutPiece(
  operation: Operation,
  files: AttemptFiles,
  request: PieceRequest,
): Promise<PieceReply | PieceReport> {
  const { folder } = files;
  const shapes = Shapes.fromJSON(request.shapes).freeze();
  const local = { shapes: shapes.memory, tmpDir: folder.path, piece: openPiece(request.piece, files) };
  if (request.name === 'writePartFiles') {
    const parts = request.files;
    // The published folder may lie in the tasks folder, so nothing is written that Node would load.
    if (!/^(\.\w+)+$/.test(parts.extension) || !formatOfName(parts.extension))
      throw refusal('writes only the formats of a dataset, and was asked for another.');
    const places = { folder: folder.pathOf(parts.folder), scratch: folder.pathOf(parts.scratch) };
    return operation.run(writePartFiles, {
      ...request,
      ...local,
      files: { ...parts, ...places },
    } as PartsInput);
  }
  return files.write(async (store, file) => {
    const input = { ...request, ...local, output: openOutput(request.output, store) };
    const { runs, ...report } = await operation.run(runPiece, input, { isJob: true });
    return { file, report, runs: runs.map((run) => inFile(run, file)), shapes: shapes.toJSON() };
  });
}

/** Goes by the fields that a piece has and not by its kind, so that none reaches a thread as it was sent. */
function openPiece(piece: NamedPiece, files: AttemptFiles): Piece {
  const { folder } = files;
  return {
    ...piece,
    ...('content' in piece && { content: files.openChunk(piece.content) }),
    ...('runs' in piece && { runs: files.openRuns(folder.unpack(piece.runs)) }),
    ...('inputs' in piece && { inputs: packEnvelope(deserialize(piece.inputs)) }),
    ...('blocks' in piece && {
      blocks: piece.blocks.map((block) => ({ ...block, path: folder.pathOf(block.path) })),
    }),
  } as Piece;
}

function openOutput(output: NamedOutput, store: StoreHandle): Output {
  const target = 'target' in output && { target: { ...output.target, stores: [store] } };
  return { ...output, ...target, store } as Output;
}
