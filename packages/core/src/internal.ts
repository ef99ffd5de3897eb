// What the other packages may use. Users see only index.ts.

export * from './blocks/block.js';
export * from './blocks/compression.js';
export * from './blocks/spill-file.js';
export * from './blocks/store.js';
export * from './errors.js';
export * from './formats/boundaries.js';
export * from './formats/findings.js';
export * from './formats/layout.js';
export * from './formats/scanner.js';
export * from './formats/table.js';
export * from './io/atomic-file.js';
export * from './io/bytes.js';
export * from './io/file.js';
export * from './io/file-system.js';
export * from './io/write-buffer.js';
export * from './kernel/kernel.js';
export * from './kernel/protocol.js';
export * from './keys/by.js';
export * from './options.js';
export * from './runs/arena.js';
export * from './runs/merger.js';
export * from './runs/passes.js';
export * from './runs/ranges.js';
export * from './runs/record.js';
export * from './runs/run.js';
export * from './runs/run-writer.js';
