/** Scrambles 32 bits into an unsigned number, one to one. */
export function mix(value) {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return (bits ^ (bits >>> 15)) >>> 0;
}

/** SplitMix32: the same seed gives the same numbers on every machine. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = seed | 0;
  }

  /** A number in [0, 1), with 32 random bits. */
  fraction() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return mix(this.#state) / 2 ** 32;
  }

  below(limit) {
    return Math.floor(this.fraction() * limit);
  }

  /** Favours the front of the list, as real data favours a few values. */
  popular(list) {
    return list[Math.floor(this.fraction() ** 3 * list.length)];
  }

  text(alphabet, length) {
    let text = '';
    while (text.length < length) text += alphabet[this.below(alphabet.length)];
    return text;
  }
}
