import type { FileHandle } from '#core/io';

/** An open output, which takes bytes in order. */
export interface OutputWriter {
  /** Set if threads may write their records by position, after the bytes written so far. */
  readonly file?: FileHandle;
  /** Is told of so many bytes that threads have written themselves, and moves the position past them. */
  skip?(length: number): void;
  /** Set if threads may write their records one after another, at the descriptor's own position. */
  readonly sequence?: FileHandle;
  /** Set if it is known to replace an input. */
  readonly isInPlace?: boolean;
  /** The bytes may be overwritten once the promise has settled. */
  write(bytes: Uint8Array): Promise<void>;
  /** Settles when the output is whole and can be read. */
  finish(): Promise<void>;
}
