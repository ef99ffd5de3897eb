// Turns globs and folders into the files that they stand for.

import { isAbsolute } from 'node:path';
import { checkPath, loadDependency, SpillwayError } from '#core/base';
import { pathFrom, statIfExists, tolerate } from '#core/io';
import type { AnyInput } from '../../files/input/inputs.js';

const GLOB_MARK = /[*?[{]/;
/** Beside their parts, Spark and Hadoop write files such as `_SUCCESS` and `.part-0.crc`. Partitions have a `=`. */
const NOT_DATA = /(^|\/)(\.|_(?![^/]*=))/;

/** A path that exists is never taken for a glob, whatever its characters. */
export async function expandPaths(inputs: readonly AnyInput[]): Promise<AnyInput[]> {
  const expanded = inputs.map(async (input): Promise<AnyInput[]> => {
    if (typeof input !== 'string' && !(input instanceof URL)) return [input];
    const path = checkPath(input);
    const stats = tolerate(() => statIfExists(path));
    if (stats ? !stats.isDirectory() : !GLOB_MARK.test(path)) return [path];
    const { glob } = loadDependency<typeof import('tinyglobby')>('tinyglobby', 'to find files');
    const found = stats
      ? (await glob('**', { cwd: path }))
          .filter((name) => !NOT_DATA.test(name))
          .map((name) => pathFrom(path, name))
      : await glob(path, { absolute: isAbsolute(path), expandDirectories: false });
    if (found.length > 0) return found.sort(byNumbersWithin);
    const cause = stats ? `The folder ${path} has no files` : `No file matches ${path}`;
    throw new SpillwayError('SPILLWAY_IO', `${cause}. Check the path, which counts from ${process.cwd()}.`);
  });
  return (await Promise.all(expanded)).flat();
}

/** `part-2` comes before `part-10`. The order is the same in every locale. */
function byNumbersWithin(a: string, b: string): number {
  const padded = (path: string): string =>
    `${path.replace(/\d+/g, (digits) => digits.padStart(20, '0'))}\0${path}`;
  return padded(a) < padded(b) ? -1 : 1;
}
