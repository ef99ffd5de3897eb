/** What holds memory or files until `close`, or until the end of a `using` block. */
export abstract class Closable implements Disposable {
  readonly #name: string;

  constructor(name: string) {
    this.#name = name;
  }

  abstract close(): void;

  [Symbol.dispose](): void {
    this.close();
  }

  /** Keeps it from being stored as `{}` inside another value, and tells its kind in any copy of this module. */
  get [Symbol.toStringTag](): string {
    return #name in this ? this.#name : 'Closable';
  }
}
