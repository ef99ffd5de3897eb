// A gzip file is a row of members, each with its own checksum. Tapes and preallocated logs pad them with zeros.
//
// Node's Gunzip goes from one member to the next by itself, and fails if what follows is not one. But when a zero
// byte follows a member, it ends without an error and ignores the rest. So each run of members between paddings
// gets a Gunzip of its own, and `bytesWritten` tells where that stopped.

import { createGunzip } from 'node:zlib';
import { codeOf, KiB, messageOf, SpillwayError } from '#core/base';
import { ZlibDecoder } from './zlib-decoder.js';

const OUTPUT_SIZE = 256 * KiB;
const MAGIC_LENGTH = 2;
/** What zlib says once it has read the place of a magic number and found something else. */
const NO_MAGIC = 'incorrect header check';

/** Decompresses every member, or throws. A piece has to stay as it is only until the next is asked for. */
export async function* gunzip(pieces: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<Uint8Array> {
  // There is no run while padding is skipped. A file cannot start with padding.
  let run: MemberRun | undefined = new MemberRun(0);
  let end = 0;
  try {
    for await (const piece of pieces) {
      end += piece.length;
      for (let rest = run ? piece : skipZeros(piece); rest.length > 0; rest = skipZeros(rest)) {
        run ??= new MemberRun(end - rest.length);
        try {
          yield* run.decode(rest);
        } catch (cause) {
          throw await damageError(name, run, rest, end, cause);
        }
        rest = rest.subarray(rest.length - (end - run.position));
        if (rest.length === 0) break;
        run.close();
        run = undefined;
      }
    }
    try {
      if (run) yield* run.decode(undefined);
    } catch (cause) {
      if (codeOf(cause) !== 'Z_BUF_ERROR') throw cause;
      throw notWhole(name, `it ends at byte ${end}, before a member is complete`, cause);
    }
  } finally {
    run?.close();
  }
}

/** Members that follow each other with no padding between them. */
class MemberRun extends ZlibDecoder {
  /** The offset of the first member in the file. */
  readonly start: number;

  constructor(start: number) {
    super(createGunzip({ chunkSize: OUTPUT_SIZE }));
    this.start = start;
  }

  /** The offset up to which zlib has accepted the file. */
  get position(): number {
    return this.start + this.accepted;
  }
}

function skipZeros(bytes: Uint8Array): Uint8Array {
  let index = 0;
  while (index < bytes.length && bytes[index] === 0) index++;
  return bytes.subarray(index);
}

/**
 * `run` has failed on `bytes`, which reach up to the offset `end`. zlib does not say where. If the run starts with
 * them, it can be repeated to find out; earlier bytes are gone, so otherwise the message gives a range.
 */
async function damageError(
  name: string,
  run: MemberRun,
  bytes: Uint8Array,
  end: number,
  cause: unknown,
): Promise<unknown> {
  if (codeOf(cause) !== 'Z_DATA_ERROR') return cause;
  const lacksMagic = messageOf(cause) === NO_MAGIC;
  const width = lacksMagic ? MAGIC_LENGTH : 1;
  const place =
    run.start === end - bytes.length
      ? `at byte ${run.start + (await shortestFailure(bytes)) - width}`
      : `between bytes ${Math.max(run.start, run.position + 1 - width)} and ${end}`;
  const what = lacksMagic
    ? 'something other than a gzip member starts'
    : `zlib reports "${messageOf(cause)}"`;
  return notWhole(name, `${what} ${place}`, cause);
}

/** The length of the shortest prefix of `bytes` that zlib refuses, by bisection. */
async function shortestFailure(bytes: Uint8Array): Promise<number> {
  let [accepted, refused] = [0, bytes.length];
  while (refused - accepted > 1) {
    const middle = (accepted + refused) >> 1;
    const run = new MemberRun(0);
    try {
      for await (const _ of run.decode(bytes.subarray(0, middle)));
      accepted = middle;
    } catch {
      refused = middle;
    } finally {
      run.close();
    }
  }
  return refused;
}

function notWhole(name: string, reason: string, cause: unknown): SpillwayError {
  const remedy = 'It may be cut short or damaged; fetch it again, or save what can be read with gzip -dc.';
  return new SpillwayError('SPILLWAY_INPUT', `${name} is not a whole gzip file: ${reason}. ${remedy}`, {
    cause,
  });
}
