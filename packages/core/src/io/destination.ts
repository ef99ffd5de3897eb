// Decides how a path is written. Everything that writes to a user's path asks here.

import { isUtf8 } from 'node:buffer';
import { constants, lstatSync, readdirSync, readlinkSync, type Stats } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { SpillwayError } from '../base/errors.js';
import { attempt, type FileHandle, statFile, statIfExists, tolerate } from './file.js';
import { pathFrom, stablePath } from './paths.js';

/** A regular file, or a name that is free. `path` is absolute, and past any links. */
export interface FileDestination {
  readonly kind: 'file';
  readonly path: string;
  readonly existing: Stats | undefined;
}

export type Destination =
  | FileDestination
  /** Open in this process already. Writing through it keeps the position and the append mode that a shell gave it. */
  | { readonly kind: 'descriptor'; readonly handle: FileHandle }
  /** A FIFO, a device or another process's descriptor. It is opened with `flags` and written in sequence. */
  | { readonly kind: 'special'; readonly flags: 'w' | 'a' };

/** Linux gives up after as many. */
const MOST_LINKS = 40;
const STANDARD_STREAMS = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];
const OWN_DESCRIPTORS = '/proc/self/fd';
const DESCRIPTOR = /^\/(?:dev|proc\/(self|\d+)(?:\/task\/\d+)?)\/fd\/(0|[1-9]\d{0,8})$/;

export function destinationOf(name: string): Destination {
  const existing = statIfExists(name);
  const path = attempt('create', { name }, () => followLinks(name));
  if (existing?.isDirectory() || endsAsFolder(path))
    throw new SpillwayError('SPILLWAY_IO', `Cannot write ${name}: it is a directory. Name a file in it.`);
  const descriptor = descriptorAt(path);
  if (descriptor?.isOwn) {
    const handle = { fd: descriptor.fd, name };
    // A number that is not open would soon be that of a spill file.
    if (belongsToNode(handle.fd, statFile(handle)))
      throw new SpillwayError(
        'SPILLWAY_IO',
        `Cannot write ${name}: the process was not given this descriptor. Open it in the shell, as in ${handle.fd}>FILE.`,
      );
    return { kind: 'descriptor', handle };
  }
  if (existing && !existing.isFile()) return { kind: 'special', flags: 'w' };
  return descriptor ? { kind: 'special', flags: 'a' } : { kind: 'file', path, existing };
}

/**
 * Node takes the lowest free numbers for its event loop, so a descriptor that the shell left closed is open all the
 * same. On Linux, Node's own are anonymous inodes, and pipes whose reading end is in this process too.
 */
function belongsToNode(fd: number, stats: Stats): boolean {
  const targetOf = (each: number | string): string | undefined =>
    tolerate(() => readlinkSync(`${OWN_DESCRIPTORS}/${each}`));
  const target = targetOf(fd);
  if (!stats.isFIFO() || !target?.startsWith('pipe:')) return target?.startsWith('anon_inode:') ?? false;
  const isReadable = (each: string): boolean =>
    Boolean(lstatSync(`${OWN_DESCRIPTORS}/${each}`).mode & constants.S_IRUSR);
  return readdirSync(OWN_DESCRIPTORS).some((each) => targetOf(each) === target && isReadable(each));
}

/** For what cannot be written in sequence. `reason` is a sentence that says why. */
export function fileDestinationOf(name: string, reason: string): FileDestination {
  const destination = destinationOf(name);
  if (destination.kind === 'file') return destination;
  const what = destination.kind === 'descriptor' ? 'an open descriptor' : 'a pipe or a device';
  throw new SpillwayError(
    'SPILLWAY_INPUT',
    `Cannot write ${name}: it is ${what}. ${reason} Name a regular file.`,
  );
}

/**
 * Unlike `realpath`, follows a link to a file that does not exist yet. It stops at a descriptor, whose link only
 * describes what is open, and at a name that only a folder can have.
 */
function followLinks(given: string): string {
  let path = given;
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (endsAsFolder(path) || descriptorAt(path)) return path;
    if (links > 0 && !statIfExists(dirname(path)))
      throw new Error(`it is a link to ${path}, whose folder does not exist`);
    const folder = stablePath(dirname(path));
    path = pathFrom(folder, basename(path));
    const target = descriptorAt(path) ? undefined : tolerate(() => readlinkSync(path, 'buffer'));
    if (!target) return path;
    if (!isUtf8(target)) throw new Error('it is a link to a name that is not UTF-8');
    path = pathFrom(folder, target.toString());
  }
  throw new Error('too many symbolic links encountered');
}

function endsAsFolder(path: string): boolean {
  return path.endsWith('/') || path.endsWith(sep) || ['.', '..'].includes(basename(path));
}

function descriptorAt(path: string): { fd: number; isOwn: boolean } | undefined {
  if (STANDARD_STREAMS.includes(path)) return { fd: STANDARD_STREAMS.indexOf(path), isOwn: true };
  const [, owner = 'self', fd] = DESCRIPTOR.exec(path) ?? [];
  if (fd === undefined) return undefined;
  // In a container, /proc may know this process by another number than `process.pid`.
  return { fd: Number(fd), isOwn: owner === 'self' || owner === basename(stablePath('/proc/self')) };
}
