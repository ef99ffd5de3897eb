import { Closable } from '../base/closable.js';
import { constructorError, SpillwayError } from '../base/errors.js';
import {
  badOption,
  checkCount,
  checkIndex,
  checkNames,
  checkPath,
  checkSize,
  checkType,
  MiB,
  type Size,
} from '../base/options.js';
import { INSPECT, type InspectArguments, printed } from '../base/printing.js';
import { TYPED_ARRAYS } from '../codec/msgpack-tags.js';
import { stablePath } from '../io/paths.js';
import { HeldFiles } from '../io/shared-file.js';
import { openArrayFile } from './array-file.js';
import {
  type ArrayType,
  type ElementOf,
  type Elements,
  ElementType,
  type Endian,
  typeOf,
} from './element-type.js';
import { PageCache } from './page-cache.js';

/** The options of a {@link FileArray}. */
export interface FileArrayOptions {
  /** Default: `'little'`. */
  endian?: Endian | undefined;
  /** Whether it may be changed. Default: false for `open`, true for `create`. */
  writable?: boolean | undefined;
  /** The size of its page cache. Default: 32 MiB. */
  memory?: Size | undefined;
}

/** Plain data from which any thread can open a {@link FileArray} for reading. */
export interface SharedFileArray<Type extends ArrayType = ArrayType> {
  readonly path: string;
  readonly type: string & { readonly of?: Type };
  readonly endian: Endian;
  readonly memory: number;
  readonly start: number;
  readonly length: number;
}

type FileArraySettings = Omit<SharedFileArray, 'start' | 'length' | 'type'> & { readonly writable: boolean };

/** A file of numbers as a list of any length. An access costs a read of 16 KiB, unless its page is in the cache. */
export class FileArray<Type extends ArrayType = ArrayType>
  extends Closable
  implements Iterable<ElementOf<Type>>
{
  readonly #cache: PageCache;
  readonly #settings: FileArraySettings;
  /** The range of the file that this array shows. The whole array has no end but the file's. */
  readonly #start: number;
  readonly #end: number;
  readonly #ownsFile: boolean;

  private constructor(
    cache: PageCache,
    settings: FileArraySettings,
    start: number,
    end: number,
    ownsFile: boolean,
  ) {
    super('FileArray');
    if (!(cache instanceof PageCache)) throw constructorError('FileArray');
    this.#cache = cache;
    this.#settings = settings;
    this.#start = start;
    this.#end = end;
    this.#ownsFile = ownsFile;
  }

  /** Opens a file of a type such as `Float64Array`, by default for reading only. */
  static open<Type extends ArrayType>(
    path: string | URL,
    type: Type,
    options: FileArrayOptions = {},
  ): FileArray<Type> {
    return FileArray.#open(path, type, options, options?.writable ? 'r+' : 'r');
  }

  /** Makes an empty file, which must not exist yet. */
  static create<Type extends ArrayType>(
    path: string | URL,
    type: Type,
    options: FileArrayOptions = {},
  ): FileArray<Type> {
    return FileArray.#open(path, type, { ...options, writable: options.writable ?? true }, 'wx+');
  }

  /** Opens what `share` gave, with a descriptor and a cache of its own. */
  static from<Type extends ArrayType>(shared: SharedFileArray<Type>): FileArray<Type> {
    const type = TYPED_ARRAYS.find(({ name }) => name === shared?.type);
    if (!type) throw badOption('The argument of FileArray.from', 'what share() gave', shared);
    const { path, endian, memory, start, length } = shared;
    const whole = FileArray.open(path, type, { endian, memory });
    if (start + length <= whole.length)
      return new FileArray(whole.#cache, whole.#settings, start, start + length, true);
    whole.close();
    throw new SpillwayError('SPILLWAY_IO', `${path} has become shorter since it was shared. Share it again.`);
  }

  static #open<Type extends ArrayType>(
    given: string | URL,
    type: Type,
    options: FileArrayOptions,
    flags: 'r' | 'r+' | 'wx+',
  ): FileArray<Type> {
    checkNames('FileArray', options, ['endian', 'writable', 'memory']);
    const { endian = 'little', writable = false } = options;
    const memory = checkSize('memory', options.memory ?? 32 * MiB, 0);
    if (!TYPED_ARRAYS.includes(type))
      throw badOption('The type', 'that of a typed array, such as Float64Array', type);
    const elementType = new ElementType(type, endian);
    checkType('writable', writable, 'boolean');
    const held = new HeldFiles();
    try {
      const { file, size } = openArrayFile(checkPath(given), flags, held);
      const settings = { path: stablePath(file.name), endian, memory, writable };
      const cache = new PageCache(file, held, elementType, elementType.count(size, file.name), memory);
      return new FileArray(cache, settings, 0, Infinity, true);
    } catch (error) {
      held.releaseAll();
      throw error;
    }
  }

  get length(): number {
    return Math.max(0, Math.min(this.#end, this.#cache.checkOpen().length) - this.#start);
  }

  /** An index out of range is an error. */
  get(index: number): ElementOf<Type> {
    const place = this.#place(index);
    const page = this.#cache.pageOf(place);
    return page.elements[place - page.first] as number;
  }

  /** A value that the type cannot hold is an error. The change reaches the file by `flush` or `close` at the latest. */
  set(index: number, value: ElementOf<Type>): void {
    this.#put(this.#place(index), this.#writable.type.check(value, index));
  }

  /** Adds a value at the end, and returns the new length. */
  push(value: ElementOf<Type>): number {
    const cache = this.#resizable;
    this.#put(cache.length, cache.type.check(value, cache.length));
    return ++cache.length;
  }

  /** Removes and returns the last value, or undefined if there is none. */
  pop(): ElementOf<Type> | undefined {
    const cache = this.#resizable;
    if (cache.length === 0) return undefined;
    const page = cache.dirtyPageOf(cache.length - 1);
    return page.elements[--cache.length - page.first] as number;
  }

  /** Cuts the file, or extends it with zeros, which take no disk on most file systems. */
  resize(length: number): void {
    this.#resizable.resize(checkCount('length', length));
  }

  /** Returns `length` elements from the index `start` on, or fills `target` with them. */
  read(length: number, start?: number): InstanceType<Type>;
  read<Target extends Type['prototype']>(target: Target, start?: number): Target;
  read(wanted: number | Type['prototype'], start = 0): unknown {
    const cache = this.#cache;
    const length =
      typeof wanted === 'number'
        ? checkCount('length', wanted)
        : this.#checkArray('The target', wanted).length;
    checkIndex('The end of the range', checkCount('start', start) + length, this.length);
    const target = typeof wanted === 'number' ? cache.type.allocate(length) : (wanted as Elements);
    for (let done = 0; done < length; ) {
      const page = cache.pageOf(this.#start + start + done);
      const offset = this.#start + start + done - page.first;
      const part = page.elements.subarray(offset, offset + length - done);
      target.set(part, done);
      done += part.length;
    }
    return target;
  }

  /** Writes a typed array of the same type from the index `start` on. It may go past the end, which it then moves. */
  write(values: Type['prototype'], start = 0): void {
    const source = this.#checkArray('The values', values);
    const cache =
      checkIndex('start', start, this.length) + source.length > this.length
        ? this.#resizable
        : this.#writable;
    for (let done = 0; done < source.length; ) {
      const place = this.#start + start + done;
      const page = cache.dirtyPageOf(place);
      const part = source.subarray(done, done + page.first + cache.pageLength - place);
      page.elements.set(part, place - page.first);
      cache.length = Math.max(cache.length, place + part.length);
      done += part.length;
    }
  }

  /** A view of the elements from `start` to before `end`. It shares the cache, and needs no `close`. */
  subarray(start = 0, end = this.length): FileArray<Type> {
    checkIndex('start', start, checkIndex('end', end, this.length));
    return new FileArray(this.#cache, this.#settings, this.#start + start, this.#start + end, false);
  }

  /** The first index of a value from `start` on, or -1. Unlike an Array, it finds NaN. */
  indexOf(value: ElementOf<Type>, start = 0): number {
    const { length } = this;
    for (let index = checkCount('start', start); index < length; index++)
      if (this.#holds(index, value)) return index;
    return -1;
  }

  /** The last index of a value up to `end`, which is included, or -1. It finds NaN too. */
  lastIndexOf(value: ElementOf<Type>, end = this.length): number {
    for (let index = Math.min(checkCount('end', end), this.length - 1); index >= 0; index--)
      if (this.#holds(index, value)) return index;
    return -1;
  }

  *[Symbol.iterator](): IterableIterator<ElementOf<Type>> {
    for (let index = 0; index < this.length; index++) yield this.get(index);
  }

  /** Flushes, and describes the array in plain data that can be sent to another thread, for `FileArray.from`. */
  share(): SharedFileArray<Type> {
    this.flush();
    const { path, endian, memory } = this.#settings;
    return { path, type: this.#cache.type.name, endian, memory, start: this.#start, length: this.length };
  }

  /** Writes the changes to the file. */
  flush(): void {
    this.#cache.flush();
  }

  /** Flushes and closes the file, for its views too. On a view it does nothing. */
  close(): void {
    if (this.#ownsFile) this.#cache.close();
  }

  [INSPECT](...context: InspectArguments): string {
    return printed('FileArray', context, (most) => ({
      path: this.#settings.path,
      length: this.length,
      first: this.read(Math.min(most, this.length)),
    }));
  }

  get #writable(): PageCache {
    if (this.#cache.checkOpen() && this.#settings.writable) return this.#cache;
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      `${this.#cache.file.name} is open for reading only. Open it with writable: true.`,
    );
  }

  get #resizable(): PageCache {
    if (this.#writable && this.#end === Infinity) return this.#cache;
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'A subarray cannot change its length. Change that of the whole FileArray.',
    );
  }

  /** The index in the file. */
  #place(index: number): number {
    const place = this.#start + index;
    const isInside = Number.isInteger(index) && index >= 0 && place < this.#cache.length && place < this.#end;
    return isInside ? place : checkIndex('The index', index, this.length - 1);
  }

  #holds(index: number, value: ElementOf<Type>): boolean {
    const element = this.get(index);
    return element === value || Object.is(element, value);
  }

  #put(place: number, value: number): void {
    const page = this.#cache.dirtyPageOf(place);
    page.elements[place - page.first] = value;
  }

  #checkArray(name: string, array: unknown): Elements {
    const wanted = this.#cache.type.name;
    if (typeOf(array)?.name !== wanted) throw badOption(name, `a ${wanted}`, array);
    return array as Elements;
  }
}
