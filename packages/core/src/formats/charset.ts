// Tells UTF-8 from Windows-1252, neither of which needs a byte order mark.

import { isUtf8 } from 'node:buffer';
import { WINDOWS_1252 } from '../kernel/protocol.js';

/** Decodes column names and text for messages, as UTF-8 or Windows-1252. */
export function decodeLeniently(bytes: Buffer): string {
  if (isUtf8(bytes) || !weighCharset(bytes).isLegacy) return bytes.toString();
  return bytes
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

export interface CharsetEvidence {
  /** Whether more of its characters are not UTF-8 than are. */
  readonly isLegacy: boolean;
  readonly isAscii: boolean;
  /** Where bytes start that Western text would hardly have, or -1. */
  readonly foreignAt: number;
}

export function weighCharset(sample: Buffer): CharsetEvidence {
  const text = sample.toString();
  const others = text.length - text.replace(/[\x80-\uffff]/g, '').length;
  const invalid = isUtf8(sample) ? 0 : text.length - text.replaceAll('\ufffd', '').length;
  const isLegacy = invalid * 2 > others;
  const foreignAt = isLegacy ? sample.toString('latin1').search(/[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/) : -1;
  return { isLegacy, isAscii: others === 0, foreignAt };
}
