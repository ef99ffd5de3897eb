import { asBuffer } from '../base/bytes.js';
import { badOption, checkPath } from '../base/options.js';
import type { BlockSource } from '../blocks/store.js';
import { borrowFile, type FileName, openFile, readAt, readNext, statFile } from '../io/file.js';
import { lengthOf } from '../io/file-size.js';
import { HeldFiles } from '../io/shared-file.js';
import { SwapBuffer } from './swap-buffer.js';

/** What a reader reads: a path, a descriptor, bytes in memory or a {@link SwapBuffer}. */
export type ByteSource = FileName | Uint8Array | SwapBuffer;

/** On a pipe, `read` has no use for the position, and returns as soon as it has a byte. */
export interface OpenByteSource extends BlockSource {
  /** Undefined for a pipe, a terminal or a socket. Where counting is costly, it may stop short once it has `needed`. */
  readonly length: ((needed?: number) => number) | undefined;
  close?(): void;
}

/** Wraps a source that is already open, so that it can be passed where a {@link ByteSource} is expected. */
export class PreparedSource {
  readonly source: OpenByteSource;

  constructor(source: OpenByteSource) {
    this.source = source;
  }
}

export function openSource(source: ByteSource): OpenByteSource {
  if (source instanceof PreparedSource) return source.source;
  if (source instanceof SwapBuffer) {
    return {
      name: 'the SwapBuffer',
      length: () => source.length,
      read: (target, position) => source.read(target, position),
    };
  }
  if (source instanceof Uint8Array) {
    const read: OpenByteSource['read'] = (target, position) =>
      asBuffer(source).subarray(position).copy(target);
    return { name: 'the bytes', length: () => source.length, read };
  }
  if (typeof source !== 'number' && typeof source !== 'string' && !(source instanceof URL))
    throw badOption(
      'The source',
      'a path, a descriptor, a Uint8Array or a SwapBuffer (AsyncByteReader takes a stream)',
      source,
    );

  const held = new HeldFiles();
  const file = typeof source === 'number' ? borrowFile(source) : held.open(openFile(checkPath(source), 'r'));
  const [name, close] = [file.name, (): void => held.releaseAll()];
  try {
    return statFile(file).isFile()
      ? {
          name,
          close,
          length: lengthOf(file),
          read: (target, position) => readAt(file, target, position),
        }
      : { name, close, length: undefined, read: (target) => readNext(file, target) };
  } catch (error) {
    close();
    throw error;
  }
}
