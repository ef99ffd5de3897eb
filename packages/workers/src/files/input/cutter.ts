import { type FileLayout, LINE_END_ROOM, lastRecordEnd, RFC_4180, SUSPECT_ROW } from '#core/formats';
import type { Footer, FooterSearch } from './bottom.js';
import type { Chunk, Source, StagedBytes } from './source.js';

/** A chunk, the first bytes of a record that is too long for one, or why the input cannot be cut. */
export type Cut =
  (Chunk & { readonly isLast: boolean }) | { readonly oversized: Buffer } | { readonly fault: string };

/** Cuts one input into chunks of whole records, and keeps its footer out of them. */
export class Cutter {
  /** Is known once the last chunk has been cut. */
  footer: Footer | undefined;
  readonly #source: Source;
  readonly #layout: FileLayout;
  readonly #longest: number;
  /** Is cleared when the search has been made. */
  #search: FooterSearch | undefined;

  constructor(source: Source, layout: FileLayout, maxRecordSize: number, search?: FooterSearch) {
    this.#source = source;
    this.#layout = layout;
    this.#longest = maxRecordSize + LINE_END_ROOM;
    this.#search = search;
  }

  /** Cuts about `size` bytes, or more if the next record is longer. */
  async cut(size: number): Promise<Cut> {
    const [source, most] = [this.#source, this.#longest];
    for (let wanted = size; ; wanted = Math.min(wanted * 2, most)) {
      let stage = await source.stage(wanted, most);
      if (await this.#dropsFooter(wanted)) stage = await source.stage(wanted, most);
      const { bytes, length, isAll } = stage;
      const end = isAll ? length : await this.#lastRecordEnd(bytes, length);
      if (end > 0 || isAll) return { ...source.take(end), isLast: isAll };
      if (wanted >= most) return { oversized: Buffer.from(bytes.subarray(0, Math.min(length, SUSPECT_ROW))) };
    }
  }

  async #lastRecordEnd(bytes: StagedBytes, length: number): Promise<number> {
    const layout = this.#layout;
    const quote = layout.format === 'csv' ? (layout.quoting ?? RFC_4180).quote : 'none';
    if (quote !== 'none') await this.#source.prepareSearch?.(quote.charCodeAt(0), length);
    return lastRecordEnd(layout, bytes, length);
  }

  /**
   * Makes the search as soon as the staged bytes come within its reach of the end, so no chunk takes a part of the
   * footer. Returns whether it did.
   */
  async #dropsFooter(staged: number): Promise<boolean> {
    const search = this.#search;
    const ending = search && (await this.#source.ending(staged + search.reach + 1));
    if (!search || !ending) return false;
    this.#search = undefined;
    const { bytes, length, drop } = ending;
    const start = await this.#lastRecordEnd(bytes, Math.max(0, length - search.reach));
    this.footer = search.find(bytes.subarray(start, length), length <= search.reach);
    drop(this.footer?.length ?? 0);
    return true;
  }
}
