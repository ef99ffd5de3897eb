// Finds a locale's contractions: sequences that are weighed as one unit, such as `ch` in Czech, or `a` with a ring
// in Swedish. All text here is decomposed (NFD).

import { APART, type CollationLevels, charactersIn, contracts } from './probe.js';

const LATIN = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'ʼʻ·"];
const LONGEST = 8;

export class Contractions {
  readonly all = new Set<string>();
  readonly #beginnings = new Set<string>();
  readonly #levels: CollationLevels;

  /** `composed` holds the decompositions of all precomposed characters. */
  constructor(levels: CollationLevels, script: string, composed: readonly string[]) {
    this.#levels = levels;
    for (const text of composed) if (this.#isOne(text)) this.all.add(text);
    const [firsts, seconds] = candidates(script);
    for (const first of firsts) for (const second of seconds) this.#try(first, second);
    for (const triple of triples(levels, script)) this.#try(triple.charAt(0), triple.slice(1));
    // The loop also visits what it adds, and so goes on from `dz` to `dzs` and `ddzs`.
    for (const known of this.all) {
      if (!firsts.some((first) => known.startsWith(first)) || known.length >= LONGEST) continue;
      for (const second of seconds) this.#try(known, second);
      for (const first of firsts) this.#try(first, known);
    }
    for (const text of this.all)
      for (let length = 1; length <= text.length; length++) this.#beginnings.add(text.slice(0, length));
  }

  /** Whether a contraction may reach from `text` into the `next` character. */
  mayJoin(text: string, next: string): boolean {
    for (let start = Math.max(0, text.length - LONGEST); start < text.length; start++)
      if (this.#beginnings.has(text.slice(start) + [...next][0])) return true;
    return contracts(this.#levels, text, next);
  }

  /** Cuts text into the units that the collator weighs. */
  *split(text: string): Generator<string> {
    const rest = [...text];
    while (rest.length > 0) {
      let length = Math.min(rest.length, LONGEST);
      while (length > 1 && !this.all.has(rest.slice(0, length).join(''))) length--;
      let unit = rest.splice(0, length).join('');
      for (let index = 0; index < rest.length; index++) {
        if (this.#reaches(unit, rest.slice(0, index).join(''), rest[index] as string))
          unit += rest.splice(index--, 1);
        else if (!this.#beginnings.has(unit) || !/\p{M}/u.test(rest[index] as string)) break;
      }
      yield unit;
    }
  }

  /** A contraction may reach across other accents, as from `a` to its ring across a dot below. */
  #reaches(unit: string, skipped: string, next: string): boolean {
    if (!contracts(this.#levels, unit, next)) return false;
    return !skipped || this.#levels.tertiary(unit + skipped + next, unit + next + APART + skipped) === 0;
  }

  #try(first: string, second: string): void {
    if (!contracts(this.#levels, first, second)) return;
    const text = first + second;
    if (text === text.normalize('NFD') && this.#isOne(text)) this.all.add(text);
  }

  /** Whether the text cannot be cut anywhere without a change in its weights. */
  #isOne(text: string): boolean {
    let first = '';
    for (const character of text) {
      if (first && !contracts(this.#levels, first, text.slice(first.length))) return false;
      first += character;
    }
    return true;
  }
}

/** What may start a contraction, and what may follow, in a language that is written in `script`. */
function candidates(script: string): [string[], string[]] {
  const decomposed = (characters: string[]): string[] => characters.map((each) => each.normalize('NFD'));
  if (script === 'Jpan')
    return [decomposed(charactersIn(0x3041, 0xff9f, /[ぁ-ヿㇰ-ㇿｦ-ﾝ]/gu)), decomposed([...'ーｰゝゞヽヾ'])];
  const accents = charactersIn(0x300, 0x331, /./gu);
  if (/^(Latn|Han.|Kore)$/.test(script)) return [LATIN, [...LATIN, ...accents]];
  const letters = charactersIn(0, 0x1ffff, new RegExp(`(?=\\p{scx=${script}})[\\p{L}\\p{M}]`, 'gu')).filter(
    (letter) => letter === letter.normalize('NFKD'),
  );
  return [letters, [...letters, ...accents, '\u200c', '\u200d']];
}

/** Candidates of three letters, of which no two need be a contraction: `c'h` in Breton, and many in Tibetan. */
function* triples(levels: CollationLevels, script: string): Generator<string> {
  const letters =
    script === 'Tibt' ? charactersIn(0xf40, 0xfbc, /./gu) : LATIN.filter((each) => !/[A-Z]/.test(each));
  for (const first of letters.filter((letter) => !/\p{M}/u.test(letter))) {
    for (const second of letters) {
      for (const third of letters) {
        if (!contracts(levels, first, second + third)) continue;
        for (const a of cases(first))
          for (const b of cases(second)) for (const c of cases(third)) yield a + b + c;
      }
    }
  }
}

const cases = (letter: string): Set<string> => new Set([letter, letter.toUpperCase()]);
