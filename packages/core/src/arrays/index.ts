// The arrays layer: files of raw numbers, loaded and stored whole or used in place as a list.

export type { Endian } from './element-type.js';
