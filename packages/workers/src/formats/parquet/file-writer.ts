// Ends a file of row groups.

import { version } from '../../tasks/version.js';
import { PARTITION_TYPES } from '../base/partition-types.js';
import { MAGIC } from './footer.js';
import { library } from './libraries.js';
import type { GroupEntry, ParquetLayout } from './protocol.js';
import { elementsOf } from './schema.js';

/** Bounds in the footer are cut to this length, and then marked as not exact. */
const BOUND_LENGTH = 64;

/** The row groups follow the magic bytes, and each other. */
export function footerOf({ columns, partitions }: ParquetLayout, entries: readonly GroupEntry[]): Uint8Array {
  let end = BigInt(MAGIC.length);
  const groups = entries.map(({ length, metadata }) => {
    const start = end;
    for (const chunk of metadata.columns) {
      chunk.file_offset += start;
      const meta = chunk.meta_data;
      if (meta) meta.data_page_offset += start;
      if (meta?.dictionary_page_offset !== undefined) meta.dictionary_page_offset += start;
    }
    end += BigInt(length);
    return { ...metadata, file_offset: start };
  });
  const metadata = {
    version: 2,
    created_by: `spillway version ${version()}`,
    schema: elementsOf(columns),
    num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
    row_groups: groups,
    ...(partitions && { key_value_metadata: [{ key: PARTITION_TYPES, value: partitions }] }),
  };
  const writer = new (library('hyparquet-writer/src/bytewriter.js').ByteWriter)();
  const { writeMetadata } = library('hyparquet-writer/src/metadata.js');
  writeMetadata(writer, metadata as Parameters<typeof writeMetadata>[1], BOUND_LENGTH);
  writer.appendBytes(Buffer.from(MAGIC));
  return writer.getBytes();
}
