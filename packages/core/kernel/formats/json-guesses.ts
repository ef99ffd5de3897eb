// Most lines of JSON name the same members in the same order. So each name is remembered with the one that followed it, and
// one comparison then passes over a name and its colon and tells its step. A guess that is wrong only costs time.

const GUESS_SIZE: usize = 64;
const GUESS_BITS: u32 = 9;
/** Two vectors. A longer text never fits. */
const LONGEST_TEXT: usize = 32;

/** Its text is a member from its opening quote up to its value. */
@unmanaged
export class MemberGuess {
  private text: v128;
  private moreText: v128;
  length: usize;
  /** The steps of the object and of the member, or zero. */
  parent: usize;
  step: usize;
  /** The member that followed it, and the first member within its value. */
  next: MemberGuess;
  inner: MemberGuess;

  fits(at: usize, parent: usize): bool {
    const first = i8x16.bitmask(i8x16.eq(v128.load(at), this.text));
    const second = i8x16.bitmask(i8x16.eq(v128.load(at, 16), this.moreText));
    return <usize>ctz(~(first | (second << 16))) >= this.length && this.parent === parent;
  }

  keep(at: usize): void {
    this.text = v128.load(at);
    this.moreText = v128.load(at, 16);
  }
}

const guesses = memory.data(<i32>((GUESS_SIZE << GUESS_BITS) + GUESS_SIZE), <i32>GUESS_SIZE);
/** Stands for the member whose value is the whole line. It fits nothing. */
export const LINE_GUESS = changetype<MemberGuess>(guesses + (GUESS_SIZE << GUESS_BITS));

/** Has to follow any change to the steps. */
export function forgetGuesses(): void {
  for (let at = guesses; at <= changetype<usize>(LINE_GUESS); at += GUESS_SIZE) {
    const guess = changetype<MemberGuess>(at);
    guess.length = LONGEST_TEXT + 1;
    guess.next = guess.inner = LINE_GUESS;
  }
}

/** Remembers the text from a member's opening quote up to its value, in place of any other with the same hash. */
export function rememberMember(start: usize, end: usize, parent: usize, step: usize): MemberGuess {
  const length = end - start;
  let hash = <u32>(parent + length);
  for (let at = start; at + 4 <= end; at += 2) hash = (hash ^ load<u32>(at)) * 0x9e3779b1;
  const place = <usize>(hash >> (32 - GUESS_BITS));
  const guess = changetype<MemberGuess>(guesses + place * GUESS_SIZE);
  guess.keep(start);
  guess.length = length;
  guess.parent = parent;
  guess.step = step;
  return guess;
}
