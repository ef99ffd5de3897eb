// The functions that the kernel imports from its JavaScript host. `KernelHost` in src/kernel/exports.ts declares them
// for TypeScript.

/** Reports input that cannot be parsed. It throws, and so never returns. */
export declare function fail(fault: i32, recordStart: usize, position: usize): void;

/** Reports a value that is not of its key's type. */
export declare function unreadable(key: i32, start: usize, end: usize): void;

/** Reports a value that is evidence of the input's decimal mark or date order. */
export declare function witness(question: i32, evidence: i32, start: usize, end: usize): void;

/** Asks for the next block of a run. The host answers through `setCursor`. */
export declare function refill(source: i32): void;

/** Returns a code point without its case. */
export declare function foldCase(codePoint: u32): u32;

/** Returns the cluster that a character is part of, given the cluster before it or zero. See keys/clusters.ts. */
export declare function nextCluster(key: i32, previous: usize, codePoint: u32): usize;
