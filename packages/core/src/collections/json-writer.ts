import { pipeline, type Transform, type Writable } from 'node:stream';
import zlib from 'node:zlib';
import { messageOf, SpillwayError } from '../base/errors.js';
import { badOption, checkChoice, checkNames, checkPath } from '../base/options.js';
import { isWritable, writePiecesAsync } from '../io/output.js';

/** `ZSTD_c_checksumFlag`, which Node leaves off by default. */
const ZSTD_CHECKSUM = 201;

/** The options of {@link SwapVec.writeJSON}. */
export interface WriteJSONOptions {
  /**
   * One array, or one value on each line. Default: `'jsonl'` for a path that ends in `.jsonl` or `.ndjson`, else
   * `'json'`.
   */
  format?: 'json' | 'jsonl' | undefined;
  /** For `'json'`: how many spaces, up to 10, or which spaces and tabs indent each level. Default: none. */
  indent?: number | string | undefined;
}

export async function writeJSON(
  batches: AsyncIterable<unknown[]>,
  output: string | URL | Writable,
  options: WriteJSONOptions,
): Promise<void> {
  checkNames('writeJSON', options, ['format', 'indent']);
  const path = isWritable(output) ? '' : checkPath(output);
  const { format = /\.(jsonl|ndjson)(\.gz|\.zst)?$/i.test(path) ? 'jsonl' : 'json' } = options;
  const asLines = checkChoice('format', format, ['json', 'jsonl']) === 'jsonl';
  const pieces = jsonText(batches, asLines, checkIndent(options.indent ?? '', asLines));
  const compressor = compressorFor(path);
  await writePiecesAsync(output, compressor ? pipeline(pieces, compressor, () => {}) : pieces);
}

function compressorFor(path: string): Transform | undefined {
  if (!/\.zst$/i.test(path)) return /\.gz$/i.test(path) ? zlib.createGzip() : undefined;
  const { createZstdCompress } = zlib as { createZstdCompress?: (options: object) => Transform };
  if (createZstdCompress) return createZstdCompress({ params: { [ZSTD_CHECKSUM]: 1 } });
  const message = `Cannot write ${path}: Node ${process.versions.node} cannot compress with zstd. Use Node 22.15 or later, or end the name in .gz.`;
  throw new SpillwayError('SPILLWAY_OPTION', message);
}

function checkIndent(indent: number | string, asLines: boolean): string {
  const text = typeof indent === 'number' && indent >= 0 && indent <= 10 ? ' '.repeat(indent) : indent;
  if (typeof text !== 'string' || !/^[ \t]{0,10}$/.test(text))
    throw badOption('indent', 'a number from 0 to 10, or up to 10 spaces or tabs', indent);
  if (text && asLines) throw badOption('indent', 'absent for JSON Lines, where a value has one line', indent);
  return text;
}

async function* jsonText(
  batches: AsyncIterable<unknown[]>,
  asLines: boolean,
  indent: string,
): AsyncGenerator<Buffer> {
  let index = 0;
  const spell = (value: unknown): string => {
    try {
      // Inside an array the value is indented by one level. The closing line of that array is cut off.
      if (indent) return `${index > 0 ? ',' : '['}${JSON.stringify([value], null, indent).slice(1, -2)}`;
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
  if (!asLines) yield Buffer.from(index > 0 ? `${indent && '\n'}]\n` : '[]\n');
}
