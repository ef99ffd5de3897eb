// Writes batches of rows in the format of an output file.

import { ByteWriter, KiB, SpillwayError, show } from '#core/base';
import { JsonWriter, notARow, noteAlteration, TableWriter, textOf } from '#core/rows';
import type { Batch, StoredRows } from '../../rows/batch.js';
import { eachRow } from '../../rows/context.js';
import type { PieceReport } from '../../rows/report.js';
import { type Encoding, NO_ORIGIN } from '../../rows/splits.js';

const LF = 0x0a;

/** In a JSON array, this comes before every element. The calling thread drops the first comma. */
const ELEMENT_START = ',\n';

type TextReport = Pick<PieceReport, 'formulas' | 'alterations'>;

export function textWriter(encoding: Encoding, out: ByteWriter, report: TextReport): (batch: Batch) => void {
  if (encoding.format === 'unchanged') return ({ stored }) => copyStored(stored as StoredRows, out);
  const write = rowEncoder(encoding, out, report);
  return (batch) => {
    if (batch.encoded) return out.raw(batch.encoded);
    const rows = batch.exactRows;
    eachRow(batch, (_, index) => write(rows[index], batch.origins[index] as number));
  };
}

function rowEncoder(
  encoding: Encoding,
  out: ByteWriter,
  report: TextReport,
): (row: unknown, origin: number) => void {
  const wellFormed = (text: string, origin: number): string => {
    if (text.isWellFormed()) return text;
    noteAlteration(report.alterations, { kind: 'surrogate', text, origin });
    return text.toWellFormed();
  };
  if (encoding.format === 'table') {
    const table = new TableWriter(out, encoding);
    for (const name of encoding.columns ?? []) wellFormed(name, NO_ORIGIN);
    return (row, origin) => {
      table.write(row);
      if (table.illFormed !== undefined) wellFormed(table.illFormed, origin);
      table.illFormed = undefined;
      report.formulas += table.takeFormulas();
    };
  }
  const json = new JsonWriter(out);
  const { format } = encoding;
  return (row, origin) => {
    if (row === undefined) throw notARow(row);
    if (format === 'json') out.text(ELEMENT_START);
    if (format === 'lines') out.text(checkLine(wellFormed(textOf(row), origin)));
    else json.write(row);
    if (format !== 'json') out.byte(LF);
    if (json.infinity)
      noteAlteration(report.alterations, { kind: 'overflow', text: String(json.infinity), origin });
    json.infinity = undefined;
  };
}

function checkLine(text: string): string {
  if (!text.includes('\n')) return text;
  const message = `the row ${show(text)} has a line break, and would be read back as several lines. Write JSON Lines or CSV instead.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}

/** The header of a table, which is empty if its rows are arrays. */
export function headerOf(encoding: Encoding, report: Pick<PieceReport, 'formulas'>): Buffer {
  const out = new ByteWriter(KiB);
  if (encoding.format !== 'table' || !encoding.columns) return out.content;
  const table = new TableWriter(out, encoding);
  table.write(encoding.columns);
  report.formulas += table.formulas;
  return out.content;
}

export function copyStored({ bytes, starts, ends }: StoredRows, out: ByteWriter): void {
  for (let index = 0; index < starts.length; index++) {
    const start = starts[index] as number;
    while (ends[index] === starts[index + 1]) index++;
    out.part(bytes, start, ends[index] as number);
  }
}
