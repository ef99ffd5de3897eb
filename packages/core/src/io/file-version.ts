// Tells whether a file still has the content that it had at a first look. It may have grown, as a log does.
//
// `stat` settles most cases, but shows an append just as it shows a rewrite with longer content. So the first look also
// takes a checksum of samples, which include the first and the last bytes.

import type { Stats } from 'node:fs';
import { crc32 } from 'node:zlib';
import { KiB } from '../base/options.js';
import { changedError, type FileHandle, readAt, readExactly, statFile, tolerate } from './file.js';
import { fileSystem } from './file-system.js';

const SAMPLES = 8;
const SAMPLE_SIZE = 4 * KiB;
/** An append sets a file's time a moment before its size. This is how long the size gets to follow. */
const APPEND_MS = 50;

export interface FileVersion extends Pick<Stats, 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'> {
  readonly checksum: number;
}

/** A file whose reads are checked against `version`, if it has one. */
export interface InputFile extends FileHandle {
  readonly version?: FileVersion | undefined;
}

let room: Uint8Array | undefined;

export function versionOf(file: FileHandle, { ino, size, mtimeMs, ctimeMs }: Stats): FileVersion {
  return { ino, size, mtimeMs, ctimeMs, checksum: checksumOf(file, size) };
}

/** Like `readExactly`. The check comes after the read, so no byte of other content is ever handed on. */
export function readUnchanged(file: InputFile, target: Uint8Array, position: number): void {
  readExactly(file, target, position);
  checkVersion(file);
}

/** Throws if the file has changed. */
export function checkVersion(file: InputFile): void {
  const { version } = file;
  if (!version) return;
  let now = statFile(file);
  const isUntouched = now.size === version.size && now.mtimeMs === version.mtimeMs;
  if (isUntouched && now.ctimeMs === version.ctimeMs) return;
  if (now.size === version.size && !isUntouched) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, APPEND_MS);
    now = statFile(file);
  }
  // Some file systems number their files anew, so another number alone proves nothing.
  const isAnother = now.ino !== version.ino && !isUntouched;
  const named = tolerate(() => fileSystem.stat(file.name)) ?? now;
  if (isAnother || named.ino !== now.ino) throw changedError(file, 'was replaced');
  if (now.size < version.size) throw changedError(file, 'became shorter');
  if ((now.size === version.size && !isUntouched) || checksumOf(file, version.size) !== version.checksum)
    throw changedError(file, 'changed');
}

function checksumOf(file: FileHandle, size: number): number {
  room ??= new Uint8Array(SAMPLES * SAMPLE_SIZE);
  if (size <= room.length) return crc32(room.subarray(0, readAt(file, room.subarray(0, size), 0)));
  const sample = room.subarray(0, SAMPLE_SIZE);
  let checksum = 0;
  for (let index = 0; index < SAMPLES; index++) {
    const position = Math.round(((size - SAMPLE_SIZE) * index) / (SAMPLES - 1));
    checksum = crc32(sample.subarray(0, readAt(file, sample, position)), checksum);
  }
  return checksum;
}
