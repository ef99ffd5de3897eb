// Checks the options that all collections share, and matches them against those that a saved file was written with.

import { tmpdir } from 'node:os';
import { SpillwayError } from '../../base/errors.js';
import { checkChoice, checkNames, checkSize, checkType, MiB, type Size } from '../../base/options.js';
import { type Reference, resolveSync } from '../../base/reference.js';
import {
  type Compression,
  type Compressor,
  checkCompression,
  compressorFor,
} from '../../blocks/compression.js';
import { type Codec, checkCodec } from '../../codec/codec.js';
import { damaged, type SavedIndex } from '../file/saved-file.js';

/** The options of every collection. */
export interface CollectionOptions<T> {
  /** The bytes that it may hold in memory. Default: 32 MiB. */
  memory?: Size | undefined;
  /** The folder to spill to. Default: `os.tmpdir()`. */
  tmpDir?: string | undefined;
  /** How blocks are compressed. Default: `'none'`, or what an opened file has. */
  compression?: Compression | Reference<Compressor> | undefined;
  /** How values are stored. Default: so that they come back as `structuredClone` would give them. */
  codec?: Codec<T> | Reference<Codec<T>> | undefined;
}

export interface CollectionStorage<T> {
  /** The options as they were given, to be handed on to another collection or thread. */
  readonly options: CollectionOptions<T>;
  readonly memory: number;
  readonly tmpDir: string;
  readonly compression: Compression;
  readonly compressor: Compressor | undefined;
  readonly codec: Codec<T> | undefined;
}

export function checkStorage<T>(
  owner: string,
  options: CollectionOptions<T>,
  ownOptions: readonly string[] = [],
): CollectionStorage<T> {
  checkNames(owner, options, ['memory', 'tmpDir', 'compression', 'codec', ...ownOptions]);
  const { memory = 32 * MiB, tmpDir = tmpdir() } = options;
  const compression = checkCompression(resolveSync<Compression>(options.compression ?? 'none'));
  return {
    options: { ...options },
    memory: checkSize('memory', memory, 0),
    tmpDir: checkType('tmpDir', tmpDir, 'string'),
    compression,
    compressor: compressorFor(compression),
    codec: checkCodec(resolveSync<Codec<T> | undefined>(options.codec)),
  };
}

/** What a saved file has to say about how its values are stored. */
export function describeStorage({
  compression,
  codec,
}: CollectionStorage<never> | CollectionStorage<unknown>): object {
  return {
    compression: typeof compression === 'string' ? compression : 'own',
    codec: codec ? 'own' : 'default',
  };
}

/** The storage that reads a saved file. A built-in compression is the file's to choose. */
export function storageOfSaved<T>(
  file: { name: string },
  { description }: SavedIndex,
  given: CollectionStorage<T>,
): CollectionStorage<T> {
  const { compression, codec } = description;
  if (
    !['none', 'lz4', 'gzip', 'own'].includes(compression as string) ||
    !['default', 'own'].includes(codec as string)
  ) {
    throw damaged(file, 'it names an unknown compression or codec');
  }
  const refuse = (reason: string): never => {
    throw new SpillwayError('SPILLWAY_OPTION', `${file.name} was saved ${reason}`);
  };
  if (codec === 'own' && !given.codec) refuse('with a codec of your own. Give the same codec to open it.');
  if (codec === 'default' && given.codec) refuse('with the default codec. Open it without codec.');
  if (compression === 'own')
    return typeof given.compression === 'object'
      ? given
      : refuse('with a compression of your own. Give the same compression to open it.');
  const name = checkChoice('compression', compression as 'none', ['none', 'lz4', 'gzip']);
  return {
    ...given,
    options: { ...given.options, compression: name },
    compression: name,
    compressor: compressorFor(name),
  };
}
