// A table whose columns only its rows can tell starts with those of the first. A later row may add some, which then hold
// for the rest of its split. If any has, the blocks are read back at the end, and written again with all the columns.

import { gunzipSync } from 'node:zlib';
import { ByteWriter, MiB } from '#core/base';
import { SwapQueue } from '#core/collections';
import { firstRows, mayBeLookalike, RFC_4180 } from '#core/formats';
import { readAt } from '#core/io';
import { type TableFormat, TableWriter } from '#core/rows';
import type { Operation } from '../../runtime/operation.js';
import { compressPiece, type FileCompression, nodeZstd } from '../../storage/bytes/compression.js';
import type { OutputWriter } from '../../storage/bytes/writer.js';

const [LF, QUOTE] = [0x0a, 0x22];

interface WrittenBlock {
  readonly start: number;
  readonly length: number;
  /** Is set once its split has ended. */
  added?: readonly string[];
}

/** Stands in for an output until all columns are known. A file takes the blocks at once, and any other has to wait. */
export class LateColumns implements OutputWriter {
  /** In the order of their first appearance. */
  readonly names = new Set<string>();
  readonly output: OutputWriter;
  readonly #held: SwapQueue<Uint8Array> | undefined;

  readonly #blocks: WrittenBlock[] = [];
  #ended = 0;
  #size = 0;

  constructor(output: OutputWriter, operation: Operation, tmpDir: string) {
    this.output = output;
    this.#held = output.file ? undefined : new SwapQueue({ memory: 4 * MiB, tmpDir });
    operation.defer(() => this.#held?.close());
  }

  /** Whether the output has all that it should. */
  get isDone(): boolean {
    return !this.#held && this.names.size === 0;
  }

  /** Whether the output has to be started again, if it is not done. */
  get hasWritten(): boolean {
    return !this.#held;
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.#blocks.push({ start: this.#size, length: bytes.length });
    this.#size += bytes.length;
    if (this.#held) this.#held.push(Buffer.from(bytes));
    else await this.output.write(bytes);
  }

  finish(): Promise<void> {
    return this.output.finish();
  }

  /** For the blocks since the last call. */
  endSplit(added: readonly string[] = []): void {
    for (const name of added) this.names.add(name);
    for (; this.#ended < this.#blocks.length; this.#ended++)
      (this.#blocks[this.#ended] as WrittenBlock).added = added;
  }

  /** The blocks of rows, with a cell for every column, and the bytes that each has gained before compression. */
  *widened(
    format: TableFormat,
    compression: FileCompression | undefined,
  ): Generator<[bytes: Uint8Array, gained: number]> {
    const { columns, delimiter } = format;
    const out = new ByteWriter(MiB);
    const requote = requoter(format, out);
    const decompress = compression === 'zstd' && nodeZstd ? nodeZstd.zstdDecompressSync : gunzipSync;
    for (const { start, length, added = [] } of this.#blocks) {
      const stored = this.#held?.shift() ?? Buffer.allocUnsafeSlow(length);
      // A header is written anew.
      if (start === 0 && columns) continue;
      if (this.output.file) readAt(this.output.file, stored, start);
      if (this.names.size === 0) {
        yield [stored, 0];
        continue;
      }
      const text = compression ? decompress(stored) : stored;
      const places = Array.from(this.names, (name) => added.indexOf(name));
      out.clear();
      widenRows(text, columns?.length ?? 0, places, delimiter.charCodeAt(0), out, requote);
      yield [compression ? compressPiece(out.content, compression) : out.content, out.length - text.length];
    }
  }
}

/**
 * A row gets quotes if it would be an empty line, or could be taken for a total or a note. That depends on how many
 * cells it had, and so on its split. The result writes the last row of `out` again, from `start` on.
 */
function requoter(format: TableFormat, out: ByteWriter): (start: number) => void {
  const writer = new TableWriter(out, { ...format, escapesFormulas: false });
  const dialect = { delimiter: format.delimiter, terminator: '\n', quoting: RFC_4180 };
  return (start) => {
    const [row] = firstRows({ text: out.content.toString('utf8', start), start: 0, isAll: true }, dialect);
    if (!row) return;
    out.length = start;
    writer.write(row.cells.map(({ text }) => text));
  };
}

/** `places` tells for each late column which of the cells after the first `width` it is, or is -1. */
function widenRows(
  text: Uint8Array,
  width: number,
  places: readonly number[],
  delimiter: number,
  out: ByteWriter,
  requote: (start: number) => void,
): void {
  const ends: number[] = [];
  for (let start = 0, at = 0, cells = 0, isQuoted = false; at < text.length; at++) {
    const byte = text[at];
    if (byte === QUOTE) isQuoted = !isQuoted;
    if (isQuoted || (byte !== delimiter && byte !== LF)) continue;
    ends[cells++] = at;
    if (byte !== LF) continue;
    const rowStart = out.length;
    // A table that starts with no column has one empty cell in each such row.
    if (width > 0) out.part(text, start, ends[Math.min(cells, width) - 1] as number);
    for (let column = cells; column < width; column++) out.byte(delimiter);
    for (let index = 0; index < places.length; index++) {
      const cell = width + (places[index] as number);
      if (width + index > 0) out.byte(delimiter);
      if (cell >= width && cell < cells)
        out.part(text, cell > 0 ? (ends[cell - 1] as number) + 1 : start, ends[cell] as number);
      else if (width + places.length === 1) out.text('""');
    }
    const { bytes, length } = out;
    const mayDependOnWidth =
      bytes[rowStart] === QUOTE ||
      text.indexOf(LF, start) < at ||
      mayBeLookalike(bytes, rowStart, length, delimiter, width + places.length);
    out.byte(LF);
    if (mayDependOnWidth) requote(rowStart);
    start = at + 1;
    cells = 0;
  }
}
