import { Random } from './random.js';

const LOWERCASE = 'abcdefghijklmnopqrstuvwxyz';
const ALPHANUMERIC = `0123456789${LOWERCASE.toUpperCase()}${LOWERCASE}`;
const ACCENTED = { a: 'áäàå', c: 'çč', e: 'éèë', i: 'íï', n: 'ñ', o: 'óöø', s: 'šß', u: 'úü' };
const FIRST_SECOND = 1_600_000_000;

/**
 * An endless, seeded supply of made-up records.
 * The order of the draws fixes the bytes: change it, and figures no longer compare with earlier ones.
 */
export class Records {
  #random;
  #words;
  #hosts;
  #cities;

  constructor(seed = 1) {
    const random = new Random(seed);
    this.#random = random;
    this.#words = Array.from({ length: 20_000 }, () => random.text(LOWERCASE, 3 + random.below(8)));
    this.#hosts = this.#words.slice(0, 300);
    this.#cities = this.#words.slice(300, 1300).concat('Zürich', 'São Paulo', '東京', 'Kraków');
  }

  /** 99 characters that start with a random key of 10: with its line end, the Sort Benchmark's shape. */
  line(id) {
    const key = this.#random.text(ALPHANUMERIC, 10);
    const filler = this.#random.text(ALPHANUMERIC, 1).repeat(53);
    return [key, id.toString(16).padStart(32, '0'), filler].join('  ');
  }

  /** Many repeats and long shared prefixes, so the first bytes of a key settle little. */
  url() {
    const host = this.#random.popular(this.#hosts);
    return `https://www.${host}.example/${this.#word()}/${this.#word()}?id=${this.#random.below(1000)}`;
  }

  /** One note in ten holds a comma, which CSV has to quote. */
  payment(id) {
    const random = this.#random;
    return {
      id,
      city: random.popular(this.#cities),
      amount: (random.below(2_000_000) - 200_000) / 100,
      at: new Date((FIRST_SECOND + random.below(200_000_000)) * 1000).toISOString(),
      note: `${this.#word()} ${this.#word()}${random.below(10) === 0 ? ',' : ''} ${this.#word()}`,
    };
  }

  /** A name and a number of visits. */
  customer() {
    return [`${this.#word()} ${this.#word()}`, this.#random.below(500)];
  }

  /** Uniform within ±500 million. Two draws, because one would not fill the mantissa. */
  double() {
    const coarse = this.#random.fraction();
    const fine = this.#random.fraction() / 2 ** 32;
    return (coarse + fine - 0.5) * 1e9;
  }

  /** The name of a package's archive. */
  release() {
    const numbers = [12, 40, 200].map((limit) => this.#random.below(limit));
    return `${this.#word()}-${numbers.join('.')}.tar.gz`;
  }

  /** A line of `du -h`. */
  diskUsage() {
    const amount = 1023 ** this.#random.fraction();
    const size = amount.toFixed(amount < 10 ? 1 : 0) + this.#random.popular('KMGT');
    return `${size}\t./${this.#word()}/${this.#word()}`;
  }

  /** A number in scientific notation, and its label. */
  measurement() {
    const value = (this.#random.fraction() - 0.5) * 10 ** (this.#random.below(40) - 20);
    return `${value.toExponential(8)}\t${this.#word()}`;
  }

  /** A surname and a first name. About half of the names have an accent. */
  name() {
    const accented = (letter) =>
      ACCENTED[letter] && this.#random.below(6) === 0 ? this.#random.text(ACCENTED[letter], 1) : letter;
    const part = () =>
      this.#word()
        .replace(/./g, accented)
        .replace(/./, (letter) => letter.toUpperCase());
    return `${part()} ${part()}`;
  }

  letter() {
    return this.#random.text(ALPHANUMERIC, 1);
  }

  #word() {
    return this.#random.popular(this.#words);
  }
}
