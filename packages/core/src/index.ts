export type { Compression, Compressor } from './blocks/compression.js';
export { type ErrorCode, SpillwayError } from './errors.js';
export type { By, Key, KeyOptions, KeyType } from './keys/by.js';
export type { SortWarning } from './keys/key-tally.js';
export type { Size } from './options.js';
export type { Codec } from './values/codec.js';
export type { Compare } from './values/compare-sort.js';
export type { KeyFunction } from './values/fields.js';
