// The first byte of each part of a key. It orders values of different types, and keeps missing values
// last: a descending part is inverted, no tag inverts to ABSENT, and ABSENT itself is never inverted.
// No part is a prefix of another, so parts can simply follow each other.

/** Below every other tag, so a list comes before a longer one that starts like it. */
export const TAG_LIST_END: u32 = 0x01;
export const TAG_FALSE: u32 = 0x02;
export const TAG_TRUE: u32 = 0x03;
/** Numbers take the tags within 0x5f of this one. */
export const TAG_ZERO: u32 = 0x70;
export const TAG_DATE: u32 = 0xd8;
export const TAG_IPV4: u32 = 0xdc;
export const TAG_IPV6: u32 = 0xdd;
export const TAG_TEXT: u32 = 0xe0;
export const TAG_LIST: u32 = 0xe8;
/** A value that is missing, blank or not of its key's type. */
export const TAG_ABSENT: u32 = 0xff;

export function putByte(out: usize, byte: u32): usize {
  store<u8>(out, byte);
  return out + 1;
}
