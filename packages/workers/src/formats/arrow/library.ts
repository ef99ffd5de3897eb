import type * as Flechette from '@uwdata/flechette';
import { asBuffer, importDependencies, loadDependency } from '#core/base';
import { unzstdSync } from '../../storage/compressed/zstd-decoders.js';

let loaded: typeof Flechette | undefined;

export function importFlechette(): Promise<void> {
  return importDependencies(['@uwdata/flechette'], 'for Arrow');
}

/** Is loaded when an Arrow file is met. It brings no compression of its own. */
export function flechette(): typeof Flechette {
  if (loaded) return loaded;
  loaded = loadDependency<typeof Flechette>('@uwdata/flechette', 'for Arrow');
  const { CompressionType, getCompressionCodec, setCompressionCodec } = loaded;
  const lz4 = (bytes: Uint8Array): Uint8Array =>
    loadDependency<typeof import('lz4-napi')>('lz4-napi', 'to read LZ4').decompressFrameSync(asBuffer(bytes));
  // The application may use flechette too, with codecs that can also compress.
  for (const [type, decompress] of [
    [CompressionType.LZ4_FRAME, lz4],
    [CompressionType.ZSTD, unzstdSync],
  ] as const)
    if (!getCompressionCodec(type)) setCompressionCodec(type, decoding(decompress));
  return loaded;
}

function decoding(decompress: (bytes: Uint8Array, size: number) => Uint8Array | undefined): Flechette.Codec {
  return {
    decode(bytes, size) {
      const plain = decompress(bytes, size);
      if (!plain) throw new Error('a buffer has a zstd window of 64 MiB or more, which takes Node 22.15');
      if (plain.length !== size) throw new Error(`a buffer claims ${size} bytes, and has ${plain.length}`);
      // Typed arrays are laid over it.
      return plain.byteOffset % 8 === 0 ? plain : new Uint8Array(plain);
    },
    encode() {
      throw new Error('Spillway has set a codec of flechette that only decompresses.');
    },
  };
}
