import { checkBytes } from '../base/bytes.js';
import { SpillwayError } from '../base/errors.js';

/** Checks what a stream of bytes gave. Text is refused, since decoding may have changed the bytes. */
export function checkStreamPiece(piece: Uint8Array): Uint8Array {
  if (typeof piece !== 'string') return checkBytes('What the stream gives', piece);
  throw new SpillwayError(
    'SPILLWAY_OPTION',
    'What the stream gives must be a Uint8Array or a Buffer, but is text. Open the stream without an encoding, or convert the text with Buffer.from().',
  );
}
