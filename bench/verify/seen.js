import { mix } from '../workloads/random.js';

/** A set of texts that keeps 64 bits of hash for each, since a Set holds no more than 2^24 values. */
export class Seen {
  #slots;
  #capacity;

  constructor(mostTexts) {
    this.#capacity = Math.ceil(mostTexts * 1.5) + 1;
    this.#slots = new Int32Array(this.#capacity * 2);
  }

  /** Returns whether the text is new. */
  add(text) {
    const [first, second] = hashText(text);
    for (let slot = (first >>> 0) % this.#capacity; ; slot = (slot + 1) % this.#capacity) {
      if (this.#slots[slot * 2] === first && this.#slots[slot * 2 + 1] === second) return false;
      if (this.#slots[slot * 2 + 1] === 0) {
        this.#slots[slot * 2] = first;
        this.#slots[slot * 2 + 1] = second;
        return true;
      }
    }
  }
}

/** Two independent hashes. The second is never 0, which marks a free slot. */
function hashText(text) {
  let [first, second] = [1, 2];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    first = Math.imul(first ^ code, 0x01000193);
    second = Math.imul(second + code, 0x5bd1e995);
    second ^= second >>> 15;
  }
  return [mix(first) | 0, mix(second) | 1];
}
