/** Remembers a function's results for up to `most` texts, and then starts afresh. */
export class Memo<T> {
  readonly #known = new Map<string, T>();
  readonly #make: (text: string) => T;
  readonly #most: number;

  constructor(make: (text: string) => T, most: number) {
    this.#make = make;
    this.#most = most;
  }

  get(text: string): T {
    let result = this.#known.get(text);
    if (result !== undefined) return result;
    if (this.#known.size === this.#most) this.#known.clear();
    result = this.#make(text);
    this.#known.set(text, result);
    return result;
  }
}
