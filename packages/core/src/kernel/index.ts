// The kernel layer: loads the WebAssembly sort kernel, and defines the constants shared with it.

export type { Address } from './exports.js';
export { Kernel, Region } from './kernel.js';
export * from './protocol.js';
export { TAG_ABSENT } from './tags.js';
export * from './vector-keys.js';
