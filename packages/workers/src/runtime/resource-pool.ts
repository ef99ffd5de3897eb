/** A fixed stock of things to borrow, such as slots of shared memory. Borrowers wait in turn when it is empty. */
export class ResourcePool<T> {
  readonly #items: T[];
  readonly #waiting: ((item: T) => void)[] = [];
  readonly #prefer: ((a: T, b: T) => number) | undefined;

  /** The item that `prefer` sorts last is lent first. By default it is the one given back last. */
  constructor(items: readonly T[], prefer?: (a: T, b: T) => number) {
    this.#items = [...items];
    this.#prefer = prefer;
  }

  get isEmpty(): boolean {
    return this.#items.length === 0;
  }

  async take(): Promise<T> {
    if (this.#prefer) this.#items.sort(this.#prefer);
    return this.#items.length > 0
      ? (this.#items.pop() as T)
      : new Promise((lend) => this.#waiting.push(lend));
  }

  give(item: T): void {
    const lend = this.#waiting.shift();
    if (lend) lend(item);
    else this.#items.push(item);
  }
}
