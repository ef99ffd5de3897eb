// Takes a list to another thread. Blocks on disk go as their descriptors and places, and only those in memory are copied.

import { closureError, isReference } from '../../base/reference.js';
import { Shapes } from '../../codec/shapes.js';
import { release } from '../../io/shared-file.js';
import { reclaimSpillSpace } from '../../io/spill-folder.js';
import { filesOf, type ListBlock } from './block-store.js';
import { type CollectionOptions, checkStorage } from './options.js';
import { ValueList } from './value-list.js';

/** A list as it was at one moment, in a form that can be sent to another thread. */
export interface SharedList {
  readonly options: CollectionOptions<unknown> & { maxItems?: number };
  readonly shapes: SharedArrayBuffer;
  readonly blocks: readonly ListBlock[];
}

/** Whether a list's codec and compression can be loaded in another thread. */
export function canShare<T>({ storage: { options } }: ValueList<T>): boolean {
  return [options.codec, options.compression].every((each) => typeof each !== 'object' || isReference(each));
}

/** The result holds the list's files, until it is released or adopted. */
export function shareList<T>(list: ValueList<T>): SharedList {
  if (!canShare(list)) throw closureError('The codec or compression of this SwapVec');
  return {
    options: list.storage.options as CollectionOptions<unknown>,
    shapes: list.shapes.memory,
    blocks: list.blockStore.lend(list.snapshot()),
  };
}

export function releaseList(shared: SharedList): void {
  filesOf(shared.blocks).forEach(release);
  reclaimSpillSpace();
}

/**
 * With `adopts`, the new list takes over the hold on the files. Otherwise the caller keeps them open while the list is
 * in use.
 */
export function receiveList<T>(shared: SharedList, adopts: boolean): ValueList<T> {
  const storage = checkStorage('SwapVec', shared.options as CollectionOptions<T>, ['maxItems']);
  const list = new ValueList(storage, shared.options.maxItems, new Shapes(shared.shapes));
  for (const block of shared.blocks) list.append({ ...block });
  if (adopts) for (const file of filesOf(shared.blocks)) list.blockStore.files.adopt(file);
  return list;
}
