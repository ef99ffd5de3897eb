/** Lets one party sleep until another has news. */
export class Notify {
  #wake: (() => void) | undefined;

  notify(): void {
    this.#wake?.();
  }

  /** Settles at the next call of `notify` or, if given, after `ms`. */
  wait(ms?: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = ms === undefined ? undefined : setTimeout(resolve, ms);
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
