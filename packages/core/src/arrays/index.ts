export type { Endian } from './element-type.js';
