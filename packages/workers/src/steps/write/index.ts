// Decides how the rows of a stage are written.

import { NO_BYTES } from '#core/base';
import type { SortWarning } from '#core/formats';
import { declaredField, namesOf } from '#core/types';
import type { DatasetFormat, WriteOptions } from '../../dataset/options.js';
import { select } from '../../dataset/planner.js';
import { addTransform, hasArrayRows, type Stage, withValues } from '../../dataset/stages/stage.js';
import type { Execution } from '../../execution/state/execution.js';
import { MAGIC } from '../../formats/parquet/footer.js';
import type { ParquetEncoding } from '../../formats/parquet/protocol.js';
import { headerOf } from '../../formats/text/text-format.js';
import { findField } from '../../rows/fields.js';
import type { PieceReport } from '../../rows/report.js';
import type { Encoding } from '../../rows/splits.js';

const EXTENSIONS: Readonly<Record<string, DatasetFormat>> = {
  csv: 'csv',
  tsv: 'tsv',
  jsonl: 'jsonl',
  ndjson: 'jsonl',
  json: 'json',
  txt: 'lines',
  log: 'lines',
  parquet: 'parquet',
  parq: 'parquet',
  pq: 'parquet',
};
const DELIMITERS = { csv: ',', tsv: '\t' };

export function formatOfName(path: string): DatasetFormat | undefined {
  const extension = /\.(\w+?)(?:\.(?:gz|zstd?))?$/i.exec(path)?.[1]?.toLowerCase() ?? '';
  return Object.hasOwn(EXTENSIONS, extension) ? EXTENSIONS[extension] : undefined;
}

/** The format of the input. Lines that have become rows with columns make a table, and values make JSON Lines. */
export function usualFormat({ input, schema, sourceFormat }: Stage): DatasetFormat {
  if (!input) return sourceFormat ?? 'jsonl';
  return input.format === 'lines' && !schema.isOpen ? 'tsv' : input.format;
}

/** The fields of a first row, which are its indexes if it is an array. */
export interface FirstRow {
  readonly names: readonly string[];
  readonly hasArrays: boolean;
}

/** Returns undefined for a table whose columns only its first row can tell. `isStated` if the caller chose the format. */
export function encodingOf(
  stage: Stage,
  format: Exclude<DatasetFormat, 'parquet'>,
  options: WriteOptions & { readonly convertsTypes?: boolean | undefined },
  isStated: boolean,
  first?: FirstRow,
): Encoding | undefined {
  const { form, input } = stage;
  const { columns = namesOf(stage.schema), delimiter } = options;
  const ownDelimiter =
    input?.format === format && input.head.delimiter > 0
      ? String.fromCharCode(input.head.delimiter)
      : undefined;
  const isTable = format === 'csv' || format === 'tsv';
  // A table with tabs that is written as CSV is meant to change.
  const keepsDelimiter =
    !isTable ||
    ((delimiter ?? ownDelimiter) === ownDelimiter &&
      !(isStated && !delimiter && ownDelimiter === '\t' && format === 'csv'));
  // The elements of a JSON array are stored as JSON Lines, which is not their own format.
  const converts =
    form.kind === 'text' && form.types.length > 0 && (options.convertsTypes || input?.head.isJsonArray);
  if (form.kind === 'text' && form.format === format && !options.columns && keepsDelimiter && !converts)
    return { format: 'unchanged' };
  if (!isTable) return { format };
  if (!columns && !first && !hasArrayRows(stage)) return undefined;
  return {
    format: 'table',
    delimiter: delimiter ?? ((!isStated && ownDelimiter) || DELIMITERS[format]),
    columns: columns ?? (first && !first.hasArrays ? inSourceOrder(first.names, input?.names) : undefined),
    dropsOtherFields: options.columns !== undefined,
    escapesFormulas: options.formulas !== 'keep',
  };
}

/** JavaScript puts fields such as `2021` before all others, wherever their column stood. */
function inSourceOrder(names: readonly string[], source: readonly string[] | undefined): readonly string[] {
  if (!source || !names.some((name) => /^\d+$/.test(name))) return names;
  return [
    ...source.filter((name) => names.includes(name)),
    ...names.filter((name) => !source.includes(name)),
  ];
}

/** Converts the fields that the output's `types` name. */
export function withTypes(execution: Execution, stage: Stage, { types = {} }: WriteOptions): Stage {
  const entries = Object.entries(types);
  if (entries.length === 0) return stage;
  const names = namesOf(stage.schema);
  for (const [name] of entries) findField(withValues(stage, names), name);
  const { locale } = execution.settings;
  const declared = entries.map(([name, type]) => declaredField(name, type));
  return addTransform(withValues(stage, names, [...declared, ...stage.schema.fields]), {
    kind: 'types',
    types: entries.map(([property, type]) => ({ property, type, locale })),
  });
}

/** Other formats than tables have no columns, so `columns` selects the fields of each row. */
export function withColumns(stage: Stage, format: DatasetFormat, { columns }: WriteOptions): Stage {
  if (!columns || hasArrayRows(stage)) return stage;
  if (format !== 'csv' && format !== 'tsv') return select(stage, columns);
  const names = namesOf(stage.schema);
  const unknown = names && columns.every((column) => !names.includes(column)) ? columns[0] : undefined;
  if (unknown !== undefined) findField(withValues(stage, names), unknown);
  return stage;
}

/** What comes before and after the rows. The footer of a file is known only once all of it has been read. */
export function frameOf(
  stage: Stage,
  encoding: Encoding | ParquetEncoding,
  report: Pick<PieceReport, 'formulas'>,
): { top: Uint8Array; bottom(): Uint8Array } {
  const reading = stage.input?.reading;
  if (encoding.format === 'parquet') return { top: Buffer.from(MAGIC), bottom: () => NO_BYTES };
  if (encoding.format === 'json') return { top: Buffer.from('['), bottom: () => Buffer.from('\n]\n') };
  if (encoding.format !== 'unchanged' || !reading)
    return { top: headerOf(encoding, report), bottom: () => NO_BYTES };
  // The top of a JSON array is its opening bracket, which JSON Lines do not have.
  const top = stage.input?.head.isJsonArray ? NO_BYTES : reading.top;
  return {
    top: Buffer.concat([Buffer.from(reading.encoding.markLength > 0 ? '\ufeff' : ''), top]),
    bottom: () => reading.bottom,
  };
}

export function formulaWarnings(count: number): SortWarning[] {
  const subject =
    count === 1
      ? 'One cell that a spreadsheet would run as a formula was'
      : `${count} cells that a spreadsheet would run as formulas were`;
  return count > 0
    ? [
        {
          message: `${subject} written with a leading '. To write such text as it is, give formulas: 'keep' (--formulas keep).`,
          count,
        },
      ]
    : [];
}
