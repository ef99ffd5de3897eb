// One pass checks a whole line of JSON, and notes where the values at the wanted paths stand. Nothing is built.

import { FAULT_JSON_TOO_DEEP, MAX_JSON_DEPTH } from '../../src/kernel/protocol';
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from '../base/ascii';
import { commonPrefix, findBefore } from '../base/bytes';
import { fail } from '../base/host';
import { scratch } from '../base/window';
import { LINE_GUESS, MemberGuess, rememberMember } from './json-guesses';
import {
  expect,
  lineStart,
  openLine,
  reject,
  skipScalar,
  skipSpace,
  skipString,
  unescapeString,
} from './json-tokens';

/** One step of a wanted path. The steps of all paths form a tree. */
@unmanaged
export class PathStep {
  name: usize = 0;
  nameLength: usize = 0;
  /** The array element that the name stands for, or -1. */
  index: i32 = 0;
  child: PathStep | null = null;
  sibling: PathStep | null = null;
  /** Where the value stands in the current line. `start` is zero if it is not there. */
  start: usize = 0;
  end: usize = 0;
  /** For an object: whether each of its names is a child's, and stands once and in the order of the children's addresses. */
  isKnown: bool = false;
}

/** The steps must hold no value of an earlier line. Fails unless the line is one value of JSON. */
export function readLine(start: usize, end: usize, root: PathStep): void {
  openLine(start, end);
  const after = skipSpace(readValue(skipSpace(start), root, 0, LINE_GUESS));
  if (after !== end) reject(after);
}

export function forget(step: PathStep): void {
  step.start = 0;
  step.end = 0;
  let child: PathStep | null = step.child;
  while (child) {
    forget(child);
    child = child.sibling;
  }
}

/** Passes over the value at `at` and returns its end. If there is a `step`, the value's position is noted in it. */
function readValue(at: usize, step: PathStep | null, depth: i32, member: MemberGuess): usize {
  // A name that is repeated replaces all of its earlier value, as in JSON.parse.
  if (step !== null && step.start !== 0) forget(step);
  const first = byteAt(at);
  let end: usize;
  if (first === QUOTE) end = inline.always(skipString(at + 1));
  else if (first !== OPEN_BRACE && first !== OPEN_BRACKET) end = inline.always(skipScalar(at));
  else {
    if (depth === MAX_JSON_DEPTH) fail(FAULT_JSON_TOO_DEEP, lineStart, at);
    end =
      first === OPEN_BRACE
        ? readMembers(at, step, depth + 1, member)
        : readElements(at, step, depth + 1, member);
  }
  if (step) {
    step.start = at;
    step.end = end;
  }
  return end;
}

/** Passes over a comma or a colon, and the white space around it. */
function skipMark(at: usize, mark: u32): usize {
  if (byteAt(at) !== mark) at = expect(skipSpace(at), mark) - 1;
  return byteAt(at + 1) > SPACE ? at + 1 : skipSpace(at + 1);
}

/** `holder` is the nearest member that the object is within. */
function readMembers(at: usize, parent: PathStep | null, depth: i32, holder: MemberGuess): usize {
  let link = changetype<usize>(holder) + offsetof<MemberGuess>('inner');
  let lastStep: usize = 0;
  let isKnown = true;
  at = skipSpace(at + 1);
  if (byteAt(at) !== CLOSE_BRACE) {
    while (true) {
      let member = load<MemberGuess>(link);
      if (!inline.always(member.fits(at, changetype<usize>(parent)))) {
        member = readName(at, parent);
        store<MemberGuess>(link, member);
      }
      link = changetype<usize>(member) + offsetof<MemberGuess>('next');
      const step = member.step;
      if (step <= lastStep) isKnown = false;
      lastStep = step;
      at += member.length;
      if (byteAt(at) <= SPACE) at = skipSpace(at);
      at = inline.always(readValue(at, changetype<PathStep | null>(step), depth, member));
      if (byteAt(at) !== COMMA) {
        at = skipSpace(at);
        if (byteAt(at) === CLOSE_BRACE) break;
      }
      at = inline.always(skipMark(at, COMMA));
    }
  }
  if (parent) parent.isKnown = isKnown;
  return at + 1;
}

/** Passes over a member up to its value, and finds its step. */
function readName(start: usize, parent: PathStep | null): MemberGuess {
  let name = expect(start, QUOTE);
  let end = skipString(name) - 1;
  const value = skipMark(end + 1, COLON);
  let step: PathStep | null = parent ? parent.child : null;
  if (step) {
    if (findBefore(name, end, BACKSLASH) < end) {
      end = unescapeString(name, end);
      name = scratch;
    }
    step = stepNamed(step, name, end - name);
  }
  return rememberMember(start, value, changetype<usize>(parent), changetype<usize>(step));
}

function readElements(at: usize, parent: PathStep | null, depth: i32, holder: MemberGuess): usize {
  at = skipSpace(at + 1);
  if (byteAt(at) === CLOSE_BRACKET) return at + 1;
  let index = 0;
  while (true) {
    const step: PathStep | null = parent ? stepAt(parent, index++) : null;
    at = skipSpace(readValue(at, step, depth, holder));
    if (byteAt(at) === CLOSE_BRACKET) return at + 1;
    at = inline.always(skipMark(at, COMMA));
  }
}

/** Searches the siblings from `step` on. */
export function stepNamed(step: PathStep | null, name: usize, length: usize): PathStep | null {
  while (step) {
    const own = step.name;
    if (step.nameLength === length && inline.always(commonPrefix(own, name, 0, length)) === length)
      return step;
    step = step.sibling;
  }
  return null;
}

function stepAt(parent: PathStep, index: i32): PathStep | null {
  let step: PathStep | null = parent.child;
  while (step && step.index !== index) step = step.sibling;
  return step;
}
