// Puts row groups together as a file.

import type { RowGroup } from 'hyparquet';
import type { ByteWriter } from '#core/base';
import type { Alteration } from '#core/rows';
import type { Batch, StoredRows } from '../../rows/batch.js';
import { eachRow } from '../../rows/context.js';
import { version } from '../../tasks/version.js';
import { MAGIC } from './footer.js';
import { library } from './libraries.js';
import type { EncodedGroup, ParquetEncoding } from './protocol.js';
import { GROUP_BYTES, GROUP_ROWS, RowGroupWriter } from './row-group.js';
import { elementsOf } from './schema.js';

/** Bounds in the footer are cut to this length, and then marked as not exact. */
const BOUND_LENGTH = 64;

/** Collects where the row groups of a file stand. They follow the magic bytes, and each other. */
export class FooterWriter {
  readonly #groups: RowGroup[] = [];
  #position = BigInt(MAGIC.length);

  add({ bytes, metadata }: EncodedGroup): void {
    const start = this.#position;
    for (const chunk of metadata.columns) {
      chunk.file_offset += start;
      const meta = chunk.meta_data;
      if (meta) meta.data_page_offset += start;
      if (meta?.dictionary_page_offset !== undefined) meta.dictionary_page_offset += start;
    }
    this.#groups.push({ ...metadata, file_offset: start });
    this.#position += BigInt(bytes.length);
  }

  /** The end of the file. */
  encode(encoding: ParquetEncoding): Uint8Array {
    const writer = new (library('hyparquet-writer/src/bytewriter.js').ByteWriter)();
    const metadata = {
      version: 2,
      created_by: `spillway version ${version()}`,
      schema: elementsOf(encoding.columns),
      num_rows: this.#groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.#groups,
    };
    const { writeMetadata } = library('hyparquet-writer/src/metadata.js');
    writeMetadata(writer, metadata as Parameters<typeof writeMetadata>[1], BOUND_LENGTH);
    writer.appendBytes(Buffer.from(MAGIC));
    return writer.getBytes();
  }
}

/** Encodes whole files on one thread, each after its magic bytes. */
export class PartEncoder {
  readonly #encoding: ParquetEncoding;
  readonly #out: ByteWriter;
  readonly #alterations: Alteration[];
  #footer = new FooterWriter();
  #group: RowGroupWriter;
  #bytes = 0;

  constructor(encoding: ParquetEncoding, out: ByteWriter, alterations: Alteration[]) {
    this.#alterations = alterations;
    this.#encoding = encoding;
    this.#out = out;
    this.#group = new RowGroupWriter(encoding, alterations);
  }

  add(batch: Batch): void {
    const { starts, ends } = batch.stored as StoredRows;
    eachRow(batch, (_, index) => {
      this.#group.add(batch, index);
      this.#bytes += (ends[index] as number) - (starts[index] as number);
      if (this.#group.rows === GROUP_ROWS || this.#bytes >= GROUP_BYTES) this.#endGroup();
    });
  }

  endFile(): void {
    if (this.#group.rows > 0) this.#endGroup();
    this.#out.raw(this.#footer.encode(this.#encoding));
    this.#footer = new FooterWriter();
  }

  #endGroup(): void {
    const encoded = this.#group.encode();
    this.#out.raw(encoded.bytes);
    this.#footer.add(encoded);
    [this.#group, this.#bytes] = [new RowGroupWriter(this.#encoding, this.#alterations), 0];
  }
}
