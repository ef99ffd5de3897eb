// Reads the time zone after a time: `Z`, `+05:30`, `GMT-7`, `EST`, `+0100 CET`, `+01:00[Europe/Paris]`.

import {
  NO_TRAIT,
  TRAIT_ZONE_AMERICAN,
  TRAIT_ZONE_CST,
  TRAIT_ZONE_IST,
  TRAIT_ZONE_OTHER,
} from '../../src/kernel/protocol';
import { CLOSE_BRACKET, CLOSE_PAREN, MINUS, OPEN_BRACKET, OPEN_PAREN, PLUS } from '../base/ascii';
import {
  position,
  rewind,
  skipSpaces,
  take,
  takeCapitals,
  takeEnclosed,
  takeNumber,
  takeSixtieths,
  takeWord,
} from './tokens';

// The abbreviations of the tz database, and each one's minutes east of UTC. Those of North America come first.
// biome-ignore format: a table
const NAMES: StaticArray<string> = [
  'cst', 'cdt', 'est', 'edt', 'mst', 'mdt', 'pst', 'pdt', 'akst', 'akdt', 'hst', 'hdt', 'ast', 'adt', 'nst', 'ndt',
  'ist', 'cet', 'cest', 'bst', 'wet', 'west', 'eet', 'eest', 'met', 'mest', 'mez', 'mesz', 'msk', 'idt',
  'wat', 'cat', 'eat', 'sast', 'pkt', 'wib', 'wita', 'wit', 'hkt', 'sgt', 'jst', 'kst',
  'awst', 'acst', 'acdt', 'aest', 'aedt', 'nzst', 'nzdt', 'brt', 'art',
];
// biome-ignore format: a table
const MINUTES: StaticArray<i16> = [
  -360, -300, -300, -240, -420, -360, -480, -420, -540, -480, -600, -540, -240, -180, -210, -150,
  330, 60, 120, 60, 0, 60, 120, 180, 60, 120, 60, 120, 180, 180,
  60, 120, 180, 120, 300, 420, 480, 540, 480, 480, 540, 540,
  480, 570, 630, 600, 660, 720, 780, -180, -180,
];
const CST = 0;
const IST = 16;

/** The seconds east of UTC. */
export let zoneOffset = 0;
/** NO_TRAIT if there was no zone. */
export let zoneTrait = NO_TRAIT;

export function clearZone(): void {
  zoneOffset = 0;
  zoneTrait = NO_TRAIT;
}

/** Takes a zone if one is next. Returns false if its offset is malformed. */
export function readZone(): bool {
  skipSpaces();
  const isUniversal = takeWord('z') || takeWord('utc') || takeWord('gmt') || takeWord('ut');
  const isEast = take(PLUS);
  if (isEast || take(MINUS)) {
    if (!readOffset(isEast ? 1 : -1)) return false;
  } else if (isUniversal) {
    zoneTrait = TRAIT_ZONE_OTHER;
  } else if (!takeAbbreviation()) {
    return true;
  }
  skipZoneName();
  return true;
}

function readOffset(sign: i32): bool {
  const hours = takeNumber(2);
  const minutes = max(takeSixtieths(), 0);
  const seconds = max(takeSixtieths(), 0);
  zoneOffset = sign * (hours * 3600 + minutes * 60 + seconds);
  zoneTrait = TRAIT_ZONE_OTHER;
  return hours >= 0 && hours < 24 && minutes < 60 && seconds < 60;
}

function takeAbbreviation(): bool {
  const start = position();
  if (!takeCapitals()) return false;
  rewind(start);
  for (let index = 0; index < NAMES.length; index++) {
    if (!takeWord(unchecked(NAMES[index]))) continue;
    zoneOffset = <i32>unchecked(MINUTES[index]) * 60;
    if (index === CST || index === IST) zoneTrait = index === CST ? TRAIT_ZONE_CST : TRAIT_ZONE_IST;
    else zoneTrait = index < IST ? TRAIT_ZONE_AMERICAN : TRAIT_ZONE_OTHER;
    return true;
  }
  return false;
}

/** Go, JavaScript, Java and mail headers name the zone again after its offset. */
function skipZoneName(): void {
  skipSpaces();
  if (!takeEnclosed(OPEN_PAREN, CLOSE_PAREN) && !takeEnclosed(OPEN_BRACKET, CLOSE_BRACKET)) takeCapitals();
}
