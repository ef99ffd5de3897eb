// The request that writes what producers give to a file, for a consumer on another machine.

import { ByteWriter, KiB } from '#core/base';
import { type Extent, freeResult, Store, type StoreHandle, sealBlock } from '#core/blocks';
import { Encoder, Shapes } from '#core/codec';
import { loadCodec, loadCompressor, type SharedCompression } from '../runtime/options.js';
import { defineRequest, type RequestContext } from '../runtime/request.js';
import { type ProduceInput, runProducers } from './produce-requests.js';

/** The consumer decodes one block at a time. */
const BLOCK_SIZE = 64 * KiB;

/** Returns the blocks that hold the encoded items, in the order in which they were given. */
export const produceToStore = defineRequest(
  'produceToStore',
  async (
    input: ProduceInput & { store: StoreHandle; compression: SharedCompression },
    context: RequestContext,
  ): Promise<Extent> => {
    const [codec, compressor] = await Promise.all([
      loadCodec(input.codec),
      loadCompressor(input.compression),
    ]);
    const store = new Store(input.store);
    const out = new ByteWriter(BLOCK_SIZE);
    const encoder = new Encoder(out, codec, new Shapes(input.shapes));
    let largest = 0;
    const flush = (): void => {
      const { content } = out;
      const [header, body] = sealBlock(content, compressor);
      for (const bytes of [header, body]) store.write(bytes, store.length);
      if (body !== content) freeResult(compressor, body);
      largest = Math.max(largest, out.length);
      out.clear();
    };
    const add = (item: unknown): undefined => {
      encoder.write(item);
      if (out.length >= BLOCK_SIZE) flush();
    };
    await runProducers(input.batch, context, add);
    if (out.length > 0) flush();
    return { start: 0, end: store.length, largest };
  },
);
