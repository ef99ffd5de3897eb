// Node's decompressor stops after one frame and accepts one that is cut short, and fzstd checks little. So the frames
// are walked here, and a decoder is given the blocks of one frame.

import { MiB, messageOf, SpillwayError } from '#core/base';
import { type Inflow, inflowOf } from '../bytes/inflow.js';
import { type FrameDecoder, frameDecoder } from './zstd-decoders.js';
import {
  BLOCK_HEADER_SIZE,
  blockContentSize,
  FRAME_MAGIC,
  FRAME_START_SIZE,
  type FrameHeader,
  frameHeaderSize,
  MAX_BLOCK_SIZE,
  parseFrameHeader,
} from './zstd-format.js';

/** Its lowest four bits are free. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const IS_RESERVED = 0x08;

/** Decompresses every frame, or throws. A piece has to stay as it is only until the next is asked for. */
export async function* unzstd(pieces: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<Uint8Array> {
  const file = new ZstdFile(inflowOf(pieces), name);
  while (await file.findFrame()) yield* file.readFrame();
}

class ZstdFile {
  readonly #inflow: Inflow;
  readonly #name: string;
  /** Starts with the header or block that is being read. */
  readonly #buffer = Buffer.allocUnsafeSlow(BLOCK_HEADER_SIZE + MAX_BLOCK_SIZE);
  #position = 0;
  #frameStart = 0;

  constructor(inflow: Inflow, name: string) {
    this.#inflow = inflow;
    this.#name = name;
  }

  /** Reads up to the end of the next frame's magic number. Returns false at the end of the file. */
  async findFrame(): Promise<boolean> {
    for (;;) {
      this.#frameStart = this.#position;
      const count = await this.#inflow.fill(this.#buffer.subarray(0, 1));
      if (count === 0 && this.#position > 0) return false;
      this.#position += count;
      await this.#read(3, 1);
      const magic = this.#buffer.readUInt32LE();
      if (magic === FRAME_MAGIC) return true;
      if (magic >>> 4 !== SKIPPABLE_MAGIC >>> 4)
        throw this.#notWhole(`something other than a zstd frame starts at byte ${this.#frameStart}`);
      for (let rest = (await this.#read(4)).readUInt32LE(); rest > 0; rest -= MAX_BLOCK_SIZE)
        await this.#read(Math.min(rest, MAX_BLOCK_SIZE));
    }
  }

  async *readFrame(): AsyncGenerator<Uint8Array> {
    const header = await this.#readHeader();
    const decoder = frameDecoder(header);
    try {
      let size = 0;
      for (let isLast = false; !isLast; ) {
        this.#checkWindow(header, decoder, header.contentSize ?? size);
        const block = await this.#readBlock();
        isLast = (block.readUInt8() & 1) === 1;
        try {
          for await (const output of decoder.decode(block, isLast)) {
            size += output.length;
            yield output;
          }
        } catch (cause) {
          throw this.#damaged(messageOf(cause), cause);
        }
      }
      if (size !== (header.contentSize ?? size))
        throw this.#damaged(`it holds ${size} bytes and states ${header.contentSize}`);
      if (header.hasChecksum) await this.#verify(decoder, await this.#read(4));
    } finally {
      decoder.close();
    }
  }

  async #readHeader(): Promise<FrameHeader> {
    const descriptor = (await this.#read(1, 4)).readUInt8();
    if (descriptor & IS_RESERVED) throw this.#damaged('a reserved bit is set');
    await this.#read(frameHeaderSize(descriptor) - FRAME_START_SIZE, FRAME_START_SIZE);
    const header = parseFrameHeader(this.#buffer);
    if (!header.namesDictionary) return header;
    const message = `${this.#name} needs a zstd dictionary. Pipe it in from zstd -dc -D DICTIONARY.`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  }

  async #readBlock(): Promise<Buffer> {
    const header = (await this.#read(BLOCK_HEADER_SIZE)).readUIntLE(0, BLOCK_HEADER_SIZE);
    if (header >> 3 > MAX_BLOCK_SIZE) throw this.#damaged('a block is too large');
    const size = blockContentSize(header);
    await this.#read(size, BLOCK_HEADER_SIZE);
    return this.#buffer.subarray(0, BLOCK_HEADER_SIZE + size);
  }

  /** A window takes memory only as far as the frame's content fills it. */
  #checkWindow({ windowSize }: FrameHeader, { maxWindowSize }: FrameDecoder, size: number): void {
    if (Math.min(windowSize, size) <= maxWindowSize) return;
    const message = `${this.#name} was compressed with a window of ${Math.ceil(windowSize / MiB)} MiB, and the limit on Node ${process.versions.node} is ${maxWindowSize / MiB} MiB. Pipe it in from zstd -dc --long=31.`;
    throw new SpillwayError('SPILLWAY_LIMIT', message);
  }

  async #verify(decoder: FrameDecoder, checksum: Buffer): Promise<void> {
    try {
      await decoder.verify(checksum);
    } catch (cause) {
      throw this.#damaged('its checksum does not match', cause);
    }
  }

  /** Reads exactly `length` bytes, to `offset` in the buffer. */
  async #read(length: number, offset = 0): Promise<Buffer> {
    const bytes = this.#buffer.subarray(offset, offset + length);
    const count = await this.#inflow.fill(bytes);
    this.#position += count;
    if (count < length) throw this.#notWhole(`it ends at byte ${this.#position}, before a frame is complete`);
    return bytes;
  }

  #damaged(reason: string, cause?: unknown): SpillwayError {
    return this.#notWhole(
      `a frame is wrong between bytes ${this.#frameStart} and ${this.#position} (${reason})`,
      cause,
    );
  }

  #notWhole(reason: string, cause?: unknown): SpillwayError {
    const remedy =
      'It may be cut short or damaged; fetch it again, or save what can be read with zstd -dc. If it was compressed with a dictionary, pipe it in from zstd -dc -D DICTIONARY.';
    const message = `${this.#name} is not a whole zstd file: ${reason}. ${remedy}`;
    return new SpillwayError('SPILLWAY_INPUT', message, cause === undefined ? undefined : { cause });
  }
}
