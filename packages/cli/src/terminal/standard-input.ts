// Reads standard input straight into the engine's memory. `process.stdin` makes a new buffer for each piece, which has
// to be copied, and tens of megabytes of those wait for the collector.

import { fstatSync } from 'node:fs';
import type { Socket, SocketConstructorOpts } from 'node:net';
import { KiB, NO_BYTES } from '#core/base';
import { fileSystem } from '#core/io';
import { type AnyInput, DirectInput, type Inflow, inflowOf, type Operation } from '#workers';

const STDIN = 0;
const NAME = 'standard input';
/** What a pipe holds on Linux. */
const PIPE_SIZE = 64 * KiB;

/** The inputs that these names stand for. Standard input, `-`, is empty the second time. */
export function inputsOf(names: readonly string[], operation: Pick<Operation, 'defer'>): AnyInput[] {
  return names.flatMap((name, index): AnyInput[] =>
    name !== '-' ? [name] : index === names.indexOf('-') ? [standardInput(operation)] : [],
  );
}

function standardInput(operation: Pick<Operation, 'defer'>): AnyInput {
  const stats = fstatSync(STDIN);
  // Node would take a directory for empty input. A read says what it is.
  if (stats.isFile() || stats.isDirectory()) return new DirectInput(NAME, fillFromFile);
  if (!stats.isFIFO()) return process.stdin;
  const pipe = new PipeReader();
  operation.defer(() => pipe.close());
  // A fill that pauses cannot take its target back from the socket. So if the first may pause, all get copies.
  let inflow: Inflow | undefined;
  return new DirectInput(NAME, (target, onPause) => {
    inflow ??= onPause ? inflowOf(pipe.pieces()) : pipe;
    return inflow.fill(target, onPause);
  });
}

async function fillFromFile(target: Uint8Array): Promise<number> {
  let done = 0;
  for (let count = -1; count !== 0 && done < target.length; done += count)
    count = await fileSystem.readAsync(STDIN, target.subarray(done), null);
  return done;
}

/** Reads a pipe through a socket object, since that can be cancelled while no data comes and a blocking read cannot. */
class PipeReader {
  #socket: Socket | undefined;
  /** What is left to fill. */
  #room = NO_BYTES;
  /** Node asks for the next buffer before the next target is known. So the first byte of each goes here. */
  #spare = new Uint8Array(1);
  /** Set if the bytes are read as pieces, which stay in the spare buffer. */
  #onPiece: ((piece: Uint8Array) => void) | undefined;
  #settle = (_error?: Error): void => {};

  async fill(target: Uint8Array): Promise<number> {
    this.#room = target;
    await this.#read();
    return target.length - this.#room.length;
  }

  /** The bytes as they come, in place of any fill. A piece is valid until the next is asked for. */
  async *pieces(): AsyncGenerator<Uint8Array> {
    let latest = NO_BYTES;
    this.#spare = new Uint8Array(PIPE_SIZE);
    this.#onPiece = (piece) => (latest = piece);
    for (await this.#read(); latest.length > 0; await this.#read()) {
      yield latest;
      latest = NO_BYTES;
    }
  }

  async #read(): Promise<void> {
    if (this.#socket?.readableEnded) return;
    const error = await new Promise<Error | undefined>((resolve) => {
      this.#settle = resolve;
      this.#socket ??= this.#open();
      this.#socket.resume();
    });
    if (error) throw error;
  }

  close(): void {
    this.#socket?.destroy();
  }

  #open(): Socket {
    const buffer = (): Uint8Array => (this.#room.length > 0 ? this.#room : this.#spare);
    const callback = (length: number, bytes: Uint8Array): boolean => {
      if (this.#onPiece) this.#onPiece(bytes.subarray(0, length));
      else if (bytes === this.#spare) this.#room.set(bytes);
      this.#room = this.#room.subarray(length);
      if (this.#room.length === 0) this.#settle();
      return this.#room.length > 0;
    };
    const { Socket } = process.getBuiltinModule('node:net');
    const options = { fd: STDIN, readable: true, writable: false, onread: { buffer, callback } };
    return new Socket(options as SocketConstructorOpts)
      .on('end', () => this.#settle())
      .on('error', (error) => this.#settle(error));
  }
}
