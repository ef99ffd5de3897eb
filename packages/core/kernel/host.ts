// What the kernel asks of TypeScript. `KernelHost` in src/kernel/exports.ts is the other side.

/** Reports input that cannot be parsed. It throws, and so never returns. */
export declare function fail(fault: i32, recordStart: usize, position: usize): void;

/** Reports a value that is not of its key's type. */
export declare function unreadable(key: i32, start: usize, end: usize): void;

/** Reports what a value says about how the file spells numbers or dates. */
export declare function witness(question: i32, evidence: i32, start: usize, end: usize): void;

/** Asks for the next block of a run. The host answers through `setCursor`. */
export declare function refill(source: i32): void;

/** Returns a code point without its case. */
export declare function foldCase(codePoint: u32): u32;
