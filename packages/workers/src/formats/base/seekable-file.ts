// An input of a format that is read by position.

import type { Operation } from '../../runtime/operation.js';

import type { FileReader, StoredFile } from '../../storage/backends/storage.js';
import type { SplitBytes } from '../../storage/bytes/split-bytes.js';
import type { Input } from '../../storage/input/inputs.js';
import { spool } from '../../storage/input/spool.js';

/** A file is open only while it is read, so thousands of them take few descriptors. */
export class SeekableFile {
  readonly name: string;
  /** Whether threads read it by themselves. It is known once the file has been read. */
  hasDescriptor = false;
  readonly #file: Pick<StoredFile, 'size' | 'open'>;
  #reader: FileReader | undefined;

  private constructor(name: string, file: Pick<StoredFile, 'size' | 'open'>) {
    this.name = name;
    this.#file = file;
  }

  /** A stream is copied to a spill file first. The file is closed with `operation`, if not before. */
  static async from(input: Input, operation: Operation, tmpDir: string): Promise<SeekableFile> {
    const seekable = new SeekableFile(input.name, input.file ?? (await spool(input, operation, tmpDir)));
    operation.defer(() => seekable.close());
    return seekable;
  }

  get size(): number {
    return this.#file.size;
  }

  async read(start: number, length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(length);
    await this.#open().read(bytes, start);
    return bytes;
  }

  /** A stretch of the file, as a thread can read it. */
  async bytesAt(start: number, length: number): Promise<SplitBytes> {
    const reader = this.#open();
    if (reader.handle) return { file: reader.handle, start, length };
    const bytes = new Uint8Array(new SharedArrayBuffer(length));
    await reader.read(bytes, start);
    return { bytes, length };
  }

  close(): void {
    this.#reader?.close();
    this.#reader = undefined;
  }

  #open(): FileReader {
    this.#reader ??= this.#file.open();
    this.hasDescriptor = this.#reader.handle !== undefined;
    return this.#reader;
  }
}
