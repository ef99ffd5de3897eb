// Reads standard input straight into the engine's memory. `process.stdin` makes a new buffer for each piece, which has
// to be copied, and tens of megabytes of those wait for the collector.

import { fstatSync } from 'node:fs';
import type { Socket, SocketConstructorOpts } from 'node:net';
import { NO_BYTES } from '#core/base';
import { fileSystem } from '#core/io';
import { type AnyInput, DirectInput, type Operation } from '#workers';

const STDIN = 0;
const NAME = 'standard input';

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
  return new DirectInput(NAME, (target) => pipe.fill(target));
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
  readonly #spare = new Uint8Array(1);
  #settle = (_error?: Error): void => {};

  async fill(target: Uint8Array): Promise<number> {
    this.#room = target;
    const error = await new Promise<Error | undefined>((resolve) => {
      this.#settle = resolve;
      this.#socket ??= this.#open();
      this.#socket.resume();
    });
    if (error) throw error;
    return target.length - this.#room.length;
  }

  close(): void {
    this.#socket?.destroy();
  }

  #open(): Socket {
    const buffer = (): Uint8Array => (this.#room.length > 0 ? this.#room : this.#spare);
    const callback = (length: number, bytes: Uint8Array): boolean => {
      if (bytes === this.#spare) this.#room.set(bytes);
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
