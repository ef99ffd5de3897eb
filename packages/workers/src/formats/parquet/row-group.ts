// Collects batches into row groups. A column whose vector has its type takes that as it is, and any other its values.

import type { ColumnChunk, ColumnMetaData } from 'hyparquet';
import type { ByteWriter } from '#core/base';
import type { Alteration } from '#core/rows';
import { fitsType, type Vector } from '#core/vectors';
import { asRow, type Batch } from '../../rows/batch.js';
import { eachRow } from '../../rows/context.js';
import type { BatchEncoder, EncodingReport } from '../base/file-format.js';
import { ChunkEncoder } from './chunk-encoder.js';
import type { LeafWriter } from './leaf-writer.js';
import type { GroupEntry, ParquetLayout } from './protocol.js';
import { type ColumnBranch, Shredder } from './shredder.js';

/** The levels of a struct with thousands of sparse fields can take far more memory than its rows. They then end a group early. */
const MOST_NESTED_RUNS = 2 ** 23;

/** Each group is a split of its own. The next takes over the buffers of the last, which would pile up until V8 collects them. */
let idle: { readonly key: string; readonly shredder: WeakRef<Shredder> } | undefined;

export class GroupEncoder implements BatchEncoder {
  readonly #layout: ParquetLayout;
  readonly #key: string;
  readonly #alterations: Alteration[];
  #open: Shredder | undefined;
  readonly #out: ByteWriter;
  readonly #groups: GroupEntry[] = [];
  #rows = 0;

  constructor(layout: ParquetLayout, out: ByteWriter, { alterations }: EncodingReport) {
    this.#layout = layout;
    this.#key = JSON.stringify(layout);
    this.#alterations = alterations;
    this.#out = out;
  }

  add(batch: Batch): void {
    const shredder = this.#shredder;
    const { vectors, putRow } = this.#byColumn(batch) ?? {
      vectors: [],
      putRow: (index: number) => shredder.row.put(asRow(batch.exactRows[index]), 0),
    };
    const first = batch.viewed?.indexes[0] ?? 0;
    let start = 0;
    const addVectors = (end: number): void => {
      for (const [writer, vector] of vectors) writer.addRows(vector, first + start, first + end);
      this.#rows += end - start;
      start = end;
    };
    if (putRow)
      eachRow(batch, ({ origins }, index) => {
        shredder.origin = origins[index] as number;
        putRow(index);
        if (shredder.nested.runs < MOST_NESTED_RUNS) return;
        addVectors(index + 1);
        this.#encode();
      });
    addVectors(batch.length);
  }

  endGroup(): GroupEntry[] {
    if (this.#rows > 0) this.#encode();
    if (this.#open) idle = { key: this.#key, shredder: new WeakRef(this.#open) };
    this.#open = undefined;
    return this.#groups.splice(0);
  }

  get #shredder(): Shredder {
    if (this.#open) return this.#open;
    const used = idle?.key === this.#key ? idle.shredder.deref() : undefined;
    idle = undefined;
    this.#open = used ?? new Shredder(this.#layout, this.#alterations);
    this.#open.alterations = this.#alterations;
    return this.#open;
  }

  /** The vectors of a batch that has just the file's columns, and what puts the other values of one of its rows. */
  #byColumn({
    viewed,
    length,
  }: Batch): { vectors: [LeafWriter, Vector][]; putRow?: (index: number) => void } | undefined {
    const { row } = this.#shredder;
    const columns = viewed?.view.columns?.filter(({ name }) => row.indexes.get(name) !== -1);
    if (
      !viewed ||
      columns?.length !== row.branches.length ||
      columns.some(({ name }) => !row.indexes.has(name))
    )
      return undefined;
    row.flush();
    const { indexes } = viewed;
    const hasGaps = (indexes.at(-1) as number) - (indexes[0] as number) >= length;
    const [vectors, others]: [[LeafWriter, Vector][], [ColumnBranch, unknown[]][]] = [[], []];
    for (const each of columns) {
      const branch = row.branches[row.indexes.get(each.name) as number] as ColumnBranch;
      const { writer, column } = branch;
      const vector = writer && !hasGaps ? each.vector : undefined;
      const isFit = writer && vector && !vector.dictionary && fitsType(vector, writer.leaf.type);
      if (isFit && (column.isOptional || !vector.present)) vectors.push([writer, vector]);
      else others.push([branch, each.values(indexes)]);
    }
    const putRow = (index: number): void => {
      for (const [branch, values] of others) branch.put(values[index], 0);
    };
    return others.length > 0 ? { vectors, putRow } : { vectors };
  }

  #encode(): void {
    const shredder = this.#shredder;
    const start = this.#out.length;
    using encoder = new ChunkEncoder(this.#out);
    shredder.flush();
    let size = 0n;
    const columns = shredder.leaves.map(({ leaf, path, writer }): ColumnChunk => {
      const type = leaf.type.type as ColumnMetaData['type'];
      const meta = { type, path_in_schema: path, ...encoder.encode(writer.take()) };
      size += meta.total_uncompressed_size;
      return { file_offset: meta.dictionary_page_offset ?? meta.data_page_offset, meta_data: meta };
    });
    const length = this.#out.length - start;
    const sizes = {
      num_rows: BigInt(this.#rows),
      total_byte_size: size,
      total_compressed_size: BigInt(length),
    };
    this.#groups.push({ length, metadata: { columns, ...sizes } });
    this.#rows = shredder.nested.runs = 0;
  }
}
