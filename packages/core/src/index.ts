export type { Compression, Compressor } from './blocks/compression.js';
export { type ErrorCode, SpillwayError } from './errors.js';
export type { By, Key, KeyOptions, KeyType } from './keys/by.js';
export type { Size } from './options.js';
