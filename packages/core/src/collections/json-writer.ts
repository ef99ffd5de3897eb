import { pipeline, type Writable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { messageOf, SpillwayError } from '../base/errors.js';
import { checkChoice, checkNames, checkPath } from '../base/options.js';
import { isWritable, writePiecesAsync } from '../io/output.js';

/** The options of {@link SwapVec.writeJSON}. */
export interface WriteJSONOptions {
  /**
   * One array, or one value on each line. Default: `'jsonl'` for a path that ends in `.jsonl` or `.ndjson`, else
   * `'json'`.
   */
  format?: 'json' | 'jsonl' | undefined;
}

export async function writeJSON(
  batches: AsyncIterable<unknown[]>,
  output: string | URL | Writable,
  options: WriteJSONOptions,
): Promise<void> {
  checkNames('writeJSON', options, ['format']);
  const path = isWritable(output) ? '' : checkPath(output);
  const { format = /\.(jsonl|ndjson)(\.gz)?$/i.test(path) ? 'jsonl' : 'json' } = options;
  const pieces = jsonText(batches, checkChoice('format', format, ['json', 'jsonl']) === 'jsonl');
  await writePiecesAsync(output, /\.gz$/i.test(path) ? pipeline(pieces, createGzip(), () => {}) : pieces);
}

async function* jsonText(batches: AsyncIterable<unknown[]>, asLines: boolean): AsyncGenerator<Buffer> {
  let index = 0;
  const spell = (value: unknown): string => {
    try {
      const json = JSON.stringify(value) ?? 'null';
      return asLines ? `${json}\n` : `${index > 0 ? ',' : '['}${json}`;
    } catch (cause) {
      throw new SpillwayError(
        'SPILLWAY_INPUT',
        `The value at index ${index} is not JSON: ${messageOf(cause)}. Convert it with map() first.`,
        { cause },
      );
    } finally {
      index++;
    }
  };
  for await (const batch of batches) yield Buffer.from(batch.map(spell).join(''));
  if (!asLines) yield Buffer.from(index > 0 ? ']\n' : '[]\n');
}
