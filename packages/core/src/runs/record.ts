// Reads and writes the record layout of ../kernel/protocol.ts, for the few records that TypeScript handles itself.

import { KEY_OVERLAPS, PAYLOAD_LENGTH_MASK, RECORD_HEADER } from '../kernel/protocol.js';

export function keyAt(bytes: Buffer, record: number): Buffer {
  const start = record + RECORD_HEADER;
  return bytes.subarray(start, start + bytes.readUInt32LE(record));
}

export function recordEnd(bytes: Buffer, record: number): number {
  const word = bytes.readUInt32LE(record + 4);
  return (
    record +
    RECORD_HEADER +
    bytes.readUInt32LE(record) +
    (word & KEY_OVERLAPS ? 1 : word & PAYLOAD_LENGTH_MASK)
  );
}

export function payloadAt(bytes: Buffer, record: number): Buffer {
  const end = recordEnd(bytes, record);
  return bytes.subarray(end - (bytes.readUInt32LE(record + 4) & PAYLOAD_LENGTH_MASK), end);
}

/** Returns a record without a payload. */
export function makeRecord(key: Uint8Array): Buffer {
  const record = Buffer.alloc(RECORD_HEADER + key.length);
  record.writeUInt32LE(key.length, 0);
  record.set(key, RECORD_HEADER);
  return record;
}
