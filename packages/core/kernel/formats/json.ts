// JSON Lines. One pass checks the whole line and notes where the wanted values stand. Nothing is built.

import {
  FAULT_JSON_TOO_DEEP,
  FORMAT_JSON,
  KEY_CELL,
  KEY_DATE,
  KEY_NUMBER,
  KEY_OVERLAPS,
  KEY_OWN_TYPE,
  KEY_SIZE,
  MAX_JSON_DEPTH,
  TAG_JSON_CELL,
} from '../../src/kernel/protocol';
import { TAG_FALSE, TAG_TRUE } from '../../src/kernel/tags';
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
} from '../base/ascii';
import { commonPrefix, find, findBefore, putByte } from '../base/bytes';
import { fail } from '../base/host';
import { countLines, scratch, setFormat, terminator, windowEnd } from '../base/window';
import { putCopy } from '../keys/cell';
import { putJsonNumber } from '../keys/decimal';
import { directed, partRoom, putAbsent, putField, putUnreadable, takeFlags } from '../keys/field';
import { putEpochNumber } from '../keys/instant';
import { firstKey, KeySpec, NO_KEY } from '../keys/key';
import { closeRecord, openRecord } from './intake';
import {
  expect,
  FIRST_OF_FALSE,
  FIRST_OF_NULL,
  FIRST_OF_TRUE,
  hadEscapes,
  lineStart,
  openLine,
  reject,
  skipScalar,
  skipSpace,
  skipString,
  unescapeString,
} from './json-tokens';

/** One step of a wanted path. The steps of all keys form a tree. */
@unmanaged
class PathStep {
  name: usize = 0;
  nameLength: usize = 0;
  /** The array element that the name stands for, or -1. */
  index: i32 = 0;
  child: PathStep | null = null;
  sibling: PathStep | null = null;
  /** Where the value stands in the current line. `start` is zero if it is not there. */
  start: usize = 0;
  end: usize = 0;
}

let root = changetype<PathStep>(0);
let overlap: u32 = 0;

/** With `lineIsKey`, the bytes of the line are the key. */
export function useJson(lineTerminator: u32, lineIsKey: bool): void {
  setFormat(FORMAT_JSON, lineTerminator);
  root = new PathStep();
  overlap = lineIsKey ? KEY_OVERLAPS : 0;
}

export function jsonRoot(): PathStep {
  return root;
}

/** Returns the step from `parent` with this name, which is added if it is new. */
export function addJsonStep(parent: PathStep, name: usize, nameLength: usize, index: i32): PathStep {
  const known = stepNamed(parent, name, nameLength);
  if (known) return known;
  const step = new PathStep();
  step.name = name;
  step.nameLength = nameLength;
  step.index = index;
  step.sibling = parent.child;
  parent.child = step;
  return step;
}

export function scanJsonLine(start: usize): usize {
  const end = find(start, terminator);
  if (end === windowEnd) return 0;

  openLine(start, end);
  const first = skipSpace(start);
  if (first === end) {
    forget(root);
  } else {
    const after = skipSpace(readValue(first, root, 0));
    if (after !== end) reject(after);
  }

  let room = <f64>(end + 1 - start);
  for (let key = firstKey; key !== NO_KEY; key = key.next) room += locate(key, start, end);
  let out = openRecord(room);
  if (!out) return 0;
  for (let key = firstKey; key !== NO_KEY; key = key.next) {
    out = key.nestedNode ? putValue(out, key, key.start, key.end) : putField(out, key, start, end);
  }
  closeRecord(out, start, end + 1 - start, takeFlags() | overlap);
  countLines(1);
  return end + 1;
}

/** Finds the key's value, and returns the room that it needs. A key with no path takes the line as text. */
function locate(key: KeySpec, start: usize, end: usize): f64 {
  if (!key.nestedNode) return partRoom(end - start);
  let step = changetype<PathStep>(key.nestedNode);
  if (!step.start) step = changetype<PathStep>(key.flatNode);
  key.start = step.start;
  key.end = step.end;
  if (step.start) key.wasSeen = true;
  return partRoom(step.end - step.start);
}

function forget(step: PathStep): void {
  step.start = 0;
  step.end = 0;
  let child: PathStep | null = step.child;
  while (child) {
    forget(child);
    child = child.sibling;
  }
}

/** Passes over the value at `at` and returns its end. If there is a `step`, the value's position is noted in it. */
function readValue(at: usize, step: PathStep | null, depth: i32): usize {
  // A name that is repeated replaces all of its earlier value, as in JSON.parse.
  if (step) forget(step);
  const first = byteAt(at);
  const isNested = first === OPEN_BRACE || first === OPEN_BRACKET;
  if (isNested && depth === MAX_JSON_DEPTH) fail(FAULT_JSON_TOO_DEEP, lineStart, at);
  const end = isNested ? readMembers(at, step, depth + 1) : inline.always(skipScalar(at));
  if (step) {
    step.start = at;
    step.end = end;
  }
  return end;
}

function readMembers(at: usize, parent: PathStep | null, depth: i32): usize {
  const isObject = byteAt(at) === OPEN_BRACE;
  const closer = isObject ? CLOSE_BRACE : CLOSE_BRACKET;
  at = skipSpace(at + 1);
  if (byteAt(at) === closer) return at + 1;
  let index = 0;
  while (true) {
    let step: PathStep | null = null;
    if (isObject) {
      const name = expect(at, QUOTE);
      at = inline.always(skipString(name));
      if (parent) step = stepForMember(parent, name, at - 1);
      at = skipSpace(expect(skipSpace(at), COLON));
    } else if (parent) {
      step = stepAt(parent, index++);
    }
    at = skipSpace(inline.always(readValue(at, step, depth)));
    if (byteAt(at) === closer) return at + 1;
    at = skipSpace(expect(at, COMMA));
  }
}

function stepForMember(parent: PathStep, start: usize, end: usize): PathStep | null {
  if (hadEscapes) return stepNamed(parent, scratch, unescapeString(start, end) - scratch);
  return stepNamed(parent, start, end - start);
}

function stepNamed(parent: PathStep, name: usize, length: usize): PathStep | null {
  let step: PathStep | null = parent.child;
  while (step && !(step.nameLength === length && commonPrefix(step.name, name, 0, length) === length))
    step = step.sibling;
  return step;
}

function stepAt(parent: PathStep, index: i32): PathStep | null {
  let step: PathStep | null = parent.child;
  while (step && step.index !== index) step = step.sibling;
  return step;
}

function putValue(out: usize, key: KeySpec, start: usize, end: usize): usize {
  const first = start ? byteAt(start) : FIRST_OF_NULL;
  if (first === FIRST_OF_NULL) return putAbsent(out);
  if (key.type === KEY_CELL && first !== QUOTE) return putCopy(out, TAG_JSON_CELL, start, end);
  if (first === OPEN_BRACE || first === OPEN_BRACKET) return putUnreadable(out, key, start, end);
  if (first === QUOTE) {
    if (findBefore(start, end, BACKSLASH) === end) return putField(out, key, start + 1, end - 1);
    return putField(out, key, scratch, unescapeString(start + 1, end - 1));
  }
  const type = key.type;
  if (first === FIRST_OF_TRUE || first === FIRST_OF_FALSE) {
    if (type === KEY_OWN_TYPE)
      return directed(key, out, putByte(out, first === FIRST_OF_TRUE ? TAG_TRUE : TAG_FALSE));
  } else if (type === KEY_OWN_TYPE || type === KEY_NUMBER || type === KEY_SIZE) {
    return directed(key, out, putJsonNumber(out, start, end));
  } else if (type === KEY_DATE) {
    const partEnd = putEpochNumber(out, start, end);
    return partEnd ? directed(key, out, partEnd) : putUnreadable(out, key, start, end);
  }
  return putField(out, key, start, end);
}
