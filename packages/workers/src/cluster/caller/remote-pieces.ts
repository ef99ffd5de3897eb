// The steps of a dataset as requests. Whatever in a step's input is a descriptor or shared memory is replaced by the
// name of a file or by a copy, and `server/pieces.ts` turns that back.

import { basename, join, relative } from 'node:path';
import { Shapes, serializeExactly } from '#core/codec';
import type { Run } from '#core/runs';
import type { Output, Piece, PieceInput } from '../../dataset/protocol.js';
import type { PieceReport } from '../../dataset/report.js';
import type { PartsInput } from '../../dataset/thread/write-parts.js';
import type { Operation } from '../../runtime/operation.js';
import type { NamedOutput, NamedPiece, PieceReply, PieceRequest, Serialized } from '../protocol.js';
import { type Session, STEP_ATTEMPTS } from './session.js';
import { nameRun, type SessionFiles } from './session-files.js';

export class RemotePieces {
  readonly #session: Session;
  readonly #files: SessionFiles;
  /** Every range of a merge names all of its runs, which may be thousands. So they are packed once. */
  readonly #packedRuns = new WeakMap<readonly Run[], Serialized>();

  constructor(session: Session, files: SessionFiles) {
    this.#session = session;
    this.#files = files;
  }

  /** The runs that the piece makes are kept until `owner` aborts. */
  async run(operation: Operation, input: PieceInput, owner: AbortSignal): Promise<PieceReport> {
    const { folder } = this.#session;
    const shapes = new Shapes(input.shapes);
    const { file, report, ...reply } = await this.#send<PieceReply>(operation, {
      ...input,
      name: 'runPiece',
      shapes: shapes.toJSON(),
      piece: this.#namePiece(operation, input.piece),
      output: nameOutput(input.output),
    });
    for (const keys of reply.shapes) shapes.add(keys);
    const runs = reply.runs.map((run) => this.#files.receive(run, owner));
    if (report.blocks.some(({ end }) => end > 0)) return { ...report, runs, path: join(folder.path, file) };
    if (runs.length === 0) folder.remove(file);
    return { ...report, runs };
  }

  /** Workers write only within the session's folder. */
  canWrite({ files }: PartsInput): boolean {
    return this.#session.folder.nameOf(files.scratch) !== undefined;
  }

  writeParts(operation: Operation, { files, ...input }: PartsInput): Promise<PieceReport> {
    const { path } = this.#session.folder;
    return this.#send(operation, {
      ...input,
      name: 'writePartFiles',
      shapes: new Shapes(input.shapes).toJSON(),
      piece: this.#namePiece(operation, input.piece),
      files: { ...files, folder: relative(path, files.folder), scratch: relative(path, files.scratch) },
    });
  }

  #send<Reply>(operation: Operation, request: PieceRequest): Promise<Reply> {
    return this.#session.send(request, operation, { attempts: STEP_ATTEMPTS });
  }

  #namePiece(operation: Operation, piece: Piece): NamedPiece {
    if ('content' in piece) return { ...piece, content: this.#files.nameChunk(operation, piece.content) };
    if ('runs' in piece) return { ...piece, runs: this.#packRuns(piece.runs) };
    if ('inputs' in piece) return { ...piece, inputs: serializeExactly(piece.inputs.root.value) };
    if ('bytes' in piece) return { ...piece, bytes: new Uint8Array(piece.bytes) };
    return { ...piece, blocks: piece.blocks.map((block) => ({ ...block, path: basename(block.path) })) };
  }

  #packRuns(runs: readonly Run[]): Serialized {
    const packed = this.#packedRuns.get(runs) ?? this.#session.folder.pack(runs.map(nameRun));
    this.#packedRuns.set(runs, packed);
    return packed;
  }
}

/** Each attempt writes to a file of its own, in place of the caller's stores. */
function nameOutput(output: Output): NamedOutput {
  if ('target' in output) return { ...output, target: { ...output.target, stores: [] } };
  return 'store' in output ? { ...output, store: undefined } : output;
}
