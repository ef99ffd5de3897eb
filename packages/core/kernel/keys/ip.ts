// An IP address as a key: `10.0.0.1`, `10.0.0.0/8`, `10.0.0.1:80`, `2001:db8::1`, `fe80::1%eth0`, `[::1]:80`.
//
//   tag      TAG_IPV4 or TAG_IPV6. An IPv4-mapped address, `::ffff:10.0.0.1`, counts as IPv4
//   address  4 or 16 bytes
//   u8       the length of the prefix
//   port     0 for none, or 1 and a u16
//   zone     IPv6 only: its name as a text part

import { TAG_IPV4, TAG_IPV6 } from '../../src/kernel/tags';
import {
  CASE_BIT,
  CLOSE_BRACKET,
  COLON,
  isDigit,
  LETTER_A,
  OPEN_BRACKET,
  PERCENT,
  POINT,
  SLASH,
  ZERO,
} from '../base/ascii';
import { findBefore, putByte } from '../base/bytes';
import { putText } from './text';
import { isAtEnd, NONE, openTokens, peek, position, rewind, take, takeNumber } from './tokens';

const IPV4_SIZE: usize = 4;
const IPV6_SIZE: usize = 16;
/** The bits of an IPv4-mapped address before its IPv4 part. */
const MAPPED_BITS = 96;
const address = memory.data(<i32>IPV6_SIZE);

/** Returns zero if the text is not an address. */
export function putAddress(out: usize, start: usize, end: usize): usize {
  openTokens(start, end);
  const isBracketed = take(OPEN_BRACKET);
  const addressStart = position();
  const isIpv4 = readIpv4(address + IPV6_SIZE - IPV4_SIZE);
  if (!isIpv4) {
    rewind(addressStart);
    if (!readIpv6()) return 0;
  }
  const hasZone = !isIpv4 && take(PERCENT);
  const zoneStart = position();
  if (hasZone) rewind(findBefore(zoneStart, end, isBracketed ? CLOSE_BRACKET : SLASH));
  const zoneEnd = position();
  if ((hasZone && zoneEnd === zoneStart) || (isBracketed && !take(CLOSE_BRACKET))) return 0;

  const bits = isIpv4 ? 32 : 128;
  const prefix = take(SLASH) ? takeNumber(3) : bits;
  const hasPort = (isIpv4 || isBracketed) && take(COLON);
  const port = hasPort ? takeNumber(5) : 0;
  if (prefix === NONE || prefix > bits || port === NONE || port > 0xffff || !isAtEnd()) return 0;

  const isMapped = !isIpv4 && !hasZone && prefix >= MAPPED_BITS && hasMappedPrefix();
  const size = isIpv4 || isMapped ? IPV4_SIZE : IPV6_SIZE;
  out = putByte(out, size === IPV4_SIZE ? TAG_IPV4 : TAG_IPV6);
  v128.store(
    out,
    size === IPV4_SIZE ? v128.load32_zero(address + IPV6_SIZE - IPV4_SIZE) : v128.load(address),
  );
  out = putByte(putByte(out + size, isMapped ? prefix - MAPPED_BITS : prefix), <u32>hasPort);
  if (hasPort) out = putByte(putByte(out, port >> 8), port);
  return size === IPV4_SIZE ? out : putText(out, zoneStart, zoneEnd);
}

function hasMappedPrefix(): bool {
  return load<u64>(address) === 0 && load<u32>(address, 8) === 0xffff0000;
}

/** Zeros in front of a part pad it, and do not make it octal. */
function readIpv4(to: usize): bool {
  for (let index: usize = 0; index < IPV4_SIZE; index++) {
    const part = index === 0 || take(POINT) ? takeNumber(3) : NONE;
    if (part === NONE || part > 0xff) return false;
    store<u8>(to + index, part);
  }
  return true;
}

function readIpv6(): bool {
  const end = address + IPV6_SIZE;
  let to = address;
  /** Where `::` stands for groups of zeros. */
  let gap: usize = 0;
  if (take(COLON)) {
    if (!take(COLON)) return false;
    gap = to;
  }
  while (to < end) {
    const groupStart = position();
    const group = takeGroup();
    if (group === NONE) {
      if (gap !== to) return false;
      break;
    }
    if (peek() === POINT) {
      rewind(groupStart);
      if (to + IPV4_SIZE > end || !readIpv4(to)) return false;
      to += IPV4_SIZE;
      break;
    }
    to = putByte(putByte(to, group >> 8), group);
    if (to === end || !take(COLON)) break;
    if (!gap && take(COLON)) gap = to;
  }
  if (!gap || to === end) return !gap && to === end;
  memory.copy(end - (to - gap), gap, to - gap);
  memory.fill(gap, 0, end - to);
  return true;
}

/** Takes up to four hexadecimal digits. */
function takeGroup(): i32 {
  const start = position();
  let group: u32 = 0;
  while (position() - start < 4) {
    const byte = peek();
    const letter = (byte | CASE_BIT) - LETTER_A;
    if (!isDigit(byte) && letter >= 6) break;
    group = group * 16 + (isDigit(byte) ? byte - ZERO : letter + 10);
    take(byte);
  }
  return position() > start ? <i32>group : NONE;
}
