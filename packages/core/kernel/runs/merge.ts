// A k-way merge through a tree of losers, with offset-value codes.
//
// A record's code says how it differs from a smaller key, its base: in which 6-byte digit, and what that
// digit is. Of two records with the same base, the one with the smaller code is the smaller. Every loser
// on the last winner's path has that winner as its base, and so has the winner's successor in its run.
// So most matches compare two integers, however long a prefix the keys share.
//
//   code: 13 bits of inverted digit index │ 6 key bytes │ 3 bits that count those bytes
//   node: u64 code, u32 source (the index of a run), u32 unused
//
// Equal keys go to the lower source, which keeps the merge stable.

import { loadBigEndian, touch } from '../base/bytes';
import { refill } from '../base/host';
import { allocate } from '../base/regions';
import { cursorEnd, cursorPosition, moveCursor, sources } from './cursors';
import { beginBlock, blockLength, dropsDuplicates, emit } from './output';
import { compare, compareAfter, keyLength, keyOf, mayBeDuplicate, recordEnd, sharedKeyBytes } from './record';

const EQUALS_BASE: u64 = 0;
const EXHAUSTED: u64 = u64.MAX_VALUE;
const DIGIT: usize = 6;
const INDEX_SHIFT: u64 = 51;
/** The largest digit index in a code. Keys that share more digits with their base all get this index, and so tie. */
const LAST_INDEX: usize = (1 << 13) - 1;
const STRETCH: usize = 1024;
const CACHE_LINE: usize = 64;
const NODE: usize = 16;
const VACANT: u32 = u32.MAX_VALUE;

/** Node 0 holds the winner. The children of node n are 2n and 2n + 1, and source s is leaf `leaves + s`. */
let tree: usize = 0;
/** A power of two. All paths are then equally long, so the processor predicts where each ends. */
let leaves: u32 = 0;
/** For each source, the code of its second record, or EXHAUSTED if the block has none. */
let upcoming: usize = 0;
/** Keeps the last record of a block while the next block overwrites it. */
let carried: usize = 0;

/** The source of the next record, or -1 when all are exhausted. */
export function nextSource(): i32 {
  return load<u64>(tree) === EXHAUSTED ? -1 : load<i32>(tree, 8);
}

/** Returns the first record from `start` to `end` that is not less than `bound` or, with `afterEqual`, is greater. */
export function seek(start: usize, end: usize, bound: usize, afterEqual: bool): usize {
  let record = start;
  while (record < end && compare(record, bound) < <i32>afterEqual) record = recordEnd(record);
  return record;
}

/** Plays the first round, once every cursor is set. The base of every first record is the empty key. */
export function startMerge(largestRecord: usize): void {
  leaves = sources > 1 ? 2 << (31 - clz(sources - 1)) : 1;
  tree = allocate(leaves * NODE);
  upcoming = allocate(sources * 8);
  carried = allocate(largestRecord);
  for (let index: u32 = 0; index < leaves; index++) setNode(tree + index * NODE, EXHAUSTED, VACANT);
  for (let leaf: u32 = 0; leaf < leaves; leaf++) {
    let source = leaf;
    let code =
      leaf < sources && cursorPosition(leaf) < cursorEnd(leaf) ? codeOf(cursorPosition(leaf), 0) : EXHAUSTED;
    if (code !== EXHAUSTED) lookAhead(leaf, cursorPosition(leaf));
    let index = (leaves + leaf) >> 1;
    // The first to reach a node waits there for the winner of its other child.
    for (; index && load<u32>(tree + index * NODE, 8) !== VACANT; index >>= 1) {
      const node = tree + index * NODE;
      const rival = load<u64>(node);
      source = play(node, code, source);
      code = min(code, rival);
    }
    setNode(tree + index * NODE, code, source);
  }
  // The first record repeats nothing, even if its key is empty.
  if (load<u64>(tree) === EQUALS_BASE) store<u64>(tree, EQUALS_BASE + 1);
}

/** Fills the output block with the next records. Returns its length, which is zero at the end. */
export function merge(): usize {
  beginBlock();
  const root = tree;
  const firstLeaf = leaves;
  let code = load<u64>(root);
  let source = load<u32>(root, 8);
  while (code !== EXHAUSTED) {
    const record = cursorPosition(source);
    const isDropped = dropsDuplicates && code === EQUALS_BASE && mayBeDuplicate(record);
    if (!isDropped && !inline.always(emit(record))) break;
    code = inline.always(advance(source, record));
    // A successor with the winner's own key would win every match again.
    if (code === EQUALS_BASE) continue;
    for (let index = (firstLeaf + source) >> 1; index; index >>= 1) {
      const node = root + index * NODE;
      const rival = load<u64>(node);
      source = inline.always(play(node, code, source));
      code = min(code, rival);
    }
  }
  setNode(root, code, source);
  return blockLength();
}

function setNode(node: usize, code: u64, source: u32): void {
  store<u64>(node, code);
  store<u32>(node, source, 8);
}

/** The code of a record that shares `shared` key bytes with its base. */
function codeOf(record: usize, shared: usize): u64 {
  const index = min(shared / DIGIT, LAST_INDEX);
  const count = <u64>min(keyLength(record) - index * DIGIT, DIGIT);
  const digit = (loadBigEndian(keyOf(record) + index * DIGIT) & ~(u64.MAX_VALUE >> (count * 8))) >> 16;
  const code = ((<u64>(LAST_INDEX - index)) << INDEX_SHIFT) | (digit << 3) | count;
  return select(EQUALS_BASE, code, shared === keyLength(record));
}

/** Moves a source past `record`, and returns the code of its next one. */
function advance(source: u32, record: usize): u64 {
  let code = load<u64>(upcoming + source * 8);
  let next = recordEnd(record);
  if (code === EXHAUSTED) {
    memory.copy(carried, record, keyOf(record) + keyLength(record) - record);
    refill(source);
    next = cursorPosition(source);
    if (next === cursorEnd(source)) return EXHAUSTED;
    code = codeOf(next, sharedKeyBytes(carried, next, 0));
  } else {
    moveCursor(source, next);
    if ((next ^ record) >= STRETCH) fetchStretch((next | (STRETCH - 1)) + 1, cursorEnd(source));
  }
  inline.always(lookAhead(source, next));
  return code;
}

/** Works out the code of the record after `record` while no match waits for it. */
function lookAhead(source: u32, record: usize): void {
  const next = recordEnd(record);
  const code =
    next < cursorEnd(source)
      ? inline.always(codeOf(next, inline.always(sharedKeyBytes(record, next, 0))))
      : EXHAUSTED;
  store<u64>(upcoming + source * 8, code);
}

/** The blocks of many runs do not fit the cache. Touching STRETCH bytes at once lets the cache misses overlap. */
function fetchStretch(at: usize, end: usize): void {
  for (end = min(end, at + STRETCH); at < end; at += CACHE_LINE) touch(at);
}

/** Leaves the loser of a match in `node`, and returns the winner's source. Only a tie takes a branch. */
function play(node: usize, code: u64, source: u32): u32 {
  const rivalCode = load<u64>(node);
  const rival = load<u32>(node, 8);
  if (rivalCode === code) return breakTie(node, code, source, rival);
  const rivalWins = rivalCode < code;
  setNode(node, select(code, rivalCode, rivalWins), select(source, rival, rivalWins));
  return select(rival, source, rivalWins);
}

/** Compares the keys themselves, from the digit that the codes name. The winner becomes the loser's base. */
function breakTie(node: usize, code: u64, source: u32, rival: u32): u32 {
  let winner = min(source, rival);
  if (code !== EQUALS_BASE && code !== EXHAUSTED) {
    const ours = cursorPosition(source);
    const theirs = cursorPosition(rival);
    const shared = sharedKeyBytes(ours, theirs, (LAST_INDEX - <usize>(code >> INDEX_SHIFT)) * DIGIT);
    const order = inline.always(compareAfter(ours, theirs, shared));
    winner = select(winner, select(source, rival, order < 0), order === 0);
    code = inline.always(codeOf(select(theirs, ours, winner === source), shared));
  }
  setNode(node, code, source ^ rival ^ winner);
  return winner;
}
