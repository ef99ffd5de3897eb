// The base layer: errors, option checks and byte helpers that every other layer uses.

export { addressSpaceError, addressSpaceLeft } from './address-space.js';
export { ByteWriter } from './byte-writer.js';
export { asBuffer, copyShared, freeBytes, NO_BYTES } from './bytes.js';
export { importDependencies, loadDependency } from './dependencies.js';
export { codeOf, messageOf, SpillwayError } from './errors.js';
export {
  badOption,
  checkChoice,
  checkCount,
  checkMemory,
  checkNames,
  checkPath,
  checkSize,
  checkType,
  clamp,
  formatSize,
  GiB,
  KiB,
  MiB,
  type Size,
  show,
} from './options.js';
export { closureError, isReference, type Reference } from './reference.js';
export { checkSource, isByteStream, isIterable, type Source } from './source.js';
