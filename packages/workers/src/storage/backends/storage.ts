// What the engine asks of a place that holds files.

import type { Stats } from 'node:fs';
import type { InputFile } from '#core/io';
import type { Operation } from '../../runtime/operation.js';
import type { OutputWriter } from '../bytes/writer.js';

export interface Storage {
  /** The files that a path stands for, in order: itself, or those of a folder or a glob. To find none is an error. */
  list(path: string): Promise<string[]>;
  /** Gives undefined for what can only be read from front to back, such as a pipe. */
  find(path: string, headLength: number): Promise<StoredFile | undefined>;
  /** The file appears when the writer finishes. `inputs` has an undefined for each stream. */
  create(path: string, operation: Operation, inputs: readonly (StoredFile | undefined)[]): OutputWriter;
  createFolder(path: string, operation: Operation): FolderWriter;
}

/** A file as it was at the first look. It can be read by position, and more than once. */
export interface StoredFile {
  readonly size: number;
  /** Its first bytes. */
  readonly head: Buffer;
  /** Set for a local file, whose reader has a handle. */
  readonly stats?: Pick<Stats, 'dev' | 'ino'>;
  /** Its reads fail if the file has changed. */
  open(): FileReader;
  checkUnchanged(): Promise<void>;
}

export interface FileReader {
  /** Set if threads can read the file themselves. Otherwise they get its bytes in shared memory. */
  readonly handle?: InputFile;
  /** Fills `target`, which may be shared memory. */
  read(target: Uint8Array, position: number): Promise<void>;
  /** May be called more than once. */
  close(): void;
}

/** Threads fill a local folder, which appears at its path when it is published. Else it goes when the operation ends. */
export interface FolderWriter {
  readonly content: string;
  /** A folder on the same file system, for what is not to be published. */
  readonly scratch: string;
  publish(): Promise<void> | void;
}
