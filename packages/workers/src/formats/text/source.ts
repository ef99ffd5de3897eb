// Text files as the source of a dataset. They are examined and cut as for `sortFile`.

import { MiB, SpillwayError } from '#core/base';
import type { TextLayout } from '#core/formats';
import { CHARSET_MIXED, CHARSET_UTF8 } from '#core/kernel';
import type { ParsedKey } from '#core/keys';
import { type FieldType, type TypedField, uniqueNames } from '#core/rows';
import { declaredField, optionalField, schemaOf } from '#core/types';
import type { StartedSplit } from '../../driver/driver.js';
import { arenaSize } from '../../external-sort/sizes.js';
import { nameOfField, type RowShape, type TextEncoding, type TextFile, VALUES } from '../../rows/encoding.js';
import { columnOf, keyTypeOf, type SpellingOf, withSpelling } from '../../rows/fields.js';
import type { SplitStart } from '../../rows/origins.js';
import type { SplitReport } from '../../rows/report.js';
import type { TextSplit } from '../../rows/splits.js';
import { splitsInProgress } from '../../runtime/budget.js';
import { type Input, sizeOf } from '../../storage/input/inputs.js';
import type { Head } from '../../text/head.js';
import type { FormatInference } from '../../text/inference.js';
import { textLayout } from '../../text/key-layout.js';
import { type InputSplit, Reading } from '../../text/reading.js';
import { sharedSplitSize } from '../../text/shared-split.js';
import {
  type OpenSource,
  presentTypes,
  type SourceContext,
  type SourceSettings,
  type SplitConsumer,
} from '../base/source.js';

/** The splits of a stream wait in shared memory, so they are smaller than a file's. */
const LARGEST_STREAM_SPLIT = 4 * MiB;
const WHOLE_RECORD: ParsedKey = { field: undefined, type: undefined, descending: false };

type EnteredInput = Pick<TextSplit, 'format' | 'encoding'> & {
  readonly position: { readonly name: string; lines: number };
};

/** One pass over the files. It starts at once, and waits for a consumer once the top of the first file is known. */
export class TextSource {
  readonly opened: Promise<OpenSource>;
  bytesRead = 0;
  readonly #context: SourceContext;
  readonly #settings: SourceSettings;
  readonly #reading: Reading;
  readonly #ended: Promise<void>;
  readonly #size: number | undefined;
  readonly #attached: Promise<SplitConsumer>;
  #attach!: (consumer: SplitConsumer) => void;
  #open!: (source: OpenSource) => void;
  #first: TextFile | undefined;
  readonly #entered = new WeakMap<Head, EnteredInput>();

  constructor(inputs: readonly Input[], context: SourceContext) {
    const { operation, budget, settings, named } = context;
    const size = sizeOf(inputs);
    this.#context = context;
    this.#size = size;
    const typed = settings.types.map(([field, type]) => ({
      field,
      type: keyTypeOf(type) ?? 'text',
      descending: false,
    }));
    // With no key at all, the content tells the format.
    const keys =
      typed.length + named.length > 0 || settings.detectsFormat ? [...typed, ...named] : [WHOLE_RECORD];
    this.#settings = { ...settings, keys, wantsOnlyRecords: true, readsFields: !settings.isBytewise };
    const slotSize = Math.min(budget.inputSlotSize, LARGEST_STREAM_SPLIT);
    this.#reading = new Reading(operation, this.#settings, {
      slots: operation.borrowShared(
        Array(size === undefined ? splitsInProgress(budget) + 3 : 0).fill(slotSize),
      ),
      layouts: {
        text: (head, name) =>
          this.#enter(head, name, size === undefined ? slotSize : arenaSize(budget, size) / 2),
        numbers: refuseNumbers,
      },
      splitSize: async () => (await operation.until(this.#attached)).size(),
      sharedSize: sharedSplitSize(budget),
      onProgress: context.onProgress,
    });
    // A loop or a limit may end the pass early.
    this.#reading.diagnostics.onNote = context.warn;
    this.#attached = new Promise((resolve) => (this.#attach = resolve));
    const opened = new Promise<OpenSource>((resolve) => (this.#open = resolve));
    const read = this.#reading.read(inputs, (split) => this.#start(split));
    const concluded = operation.watch(read.then(() => this.#reading.diagnostics.conclude()));
    this.#ended = operation.complete(() => concluded).then(context.warn);
    const nothing = { schema: schemaOf(undefined), encoding: VALUES, format: undefined, file: undefined };
    this.opened = Promise.race([opened, this.#ended.then(() => this.#sourceOf(nothing, 1, 1))]);
  }

  get inference(): FormatInference {
    return this.#reading.diagnostics.inference;
  }

  #enter(head: Head, name: string, mostUnits: number): TextLayout {
    const settings = this.#settings;
    const { diagnostics, encoding: charset } = this.#reading;
    const file = this.#first ?? {
      name,
      head,
      names: head.columns && uniqueNames(head.columns),
      encoding: charset,
    };
    const { names } = file;
    const isOptional = settings.onAbsentField && head.format !== 'jsonl';
    const types = isOptional ? presentTypes(settings, (field) => columnOf(file, field)) : settings.types;
    // The keys start with one for each typed field.
    const keys = settings.keys
      .filter(
        (_, index) =>
          index >= settings.types.length || types.includes(settings.types[index] as (typeof types)[number]),
      )
      .map((key) =>
        names && key.field !== undefined ? { ...key, field: columnOf(file, key.field as string) + 1 } : key,
      );
    const layout = textLayout(head, name, {
      ...settings,
      keys,
      readsFields: settings.readsFields || head.format !== 'lines',
    });
    const { maxRecordSize, locale } = settings;
    const untyped: TextEncoding = {
      kind: 'text',
      format: head.format,
      layout: { ...layout, keys: [] },
      maxRecordSize,
      names,
      types: [],
    };
    // The typed fields need their spellings now, before the Reading would ask for them.
    diagnostics.spell(head, layout, name);
    const encoding = {
      ...untyped,
      types: types.map(([field, type]) =>
        withSpelling({ ...typedField(untyped, file, field, type), locale }, this.#spellingOf),
      ),
    };
    // The keys of later steps may still be being read when the pass ends.
    diagnostics.concludedFields = encoding.types.map(nameOfField);
    const format = head.isJsonArray ? 'json' : head.format;
    this.#entered.set(head, { format, encoding, position: { name, lines: head.topLines } });
    if (this.#first) return layout;

    this.#first = file;
    const fields = [
      ...encoding.types.map(({ property, type }) => declaredField(String(property), type)),
      ...(names ?? []).map((column) => optionalField(column, 'text')),
    ];
    // Stored rows may come from any of the files, so each of their cells is judged by itself.
    const isJudged = !head.charset.isLegacy && layout.charset !== CHARSET_UTF8;
    const stored = isJudged
      ? { ...encoding, layout: { ...encoding.layout, charset: CHARSET_MIXED } }
      : encoding;
    const rowBytes =
      (head.sample.length + 1) / head.sample.toString('latin1').split(layout.lineEnd.slice(-1)).length;
    this.#open(
      this.#sourceOf(
        { schema: schemaOf(names, fields), encoding: stored, format, file },
        rowBytes,
        mostUnits,
      ),
    );
    return layout;
  }

  readonly #spellingOf: SpellingOf = (field, question) => this.inference.spellingOf(field, question);

  #sourceOf(description: RowShape, unitsPerRow: number, mostUnits: number): OpenSource {
    const { diagnostics } = this.#reading;
    const { inference } = diagnostics;
    const total = this.#size;
    const feed = (consumer: SplitConsumer): Promise<void> => {
      this.#attach(consumer);
      return this.#ended;
    };
    const areInFiles = total !== undefined && description.format !== 'json';
    return {
      description,
      spellings: {
        spellingOf: this.#spellingOf,
        weigh: (testimony) => diagnostics.note(inference.weigh(testimony)),
        conclude: (fields) =>
          diagnostics.note(
            fields ? inference.conclude(fields) : inference.concludeEarly(diagnostics.concludedFields),
          ),
      },
      splits: () => ({ traits: { total, unitsPerRow, mostUnits, areText: true, areInFiles }, feed }),
      footer: () => this.#reading.bottom,
    };
  }

  async #start({ content, head, files, tally }: InputSplit): Promise<StartedSplit<unknown>> {
    const { position, ...current } = this.#entered.get(head as Head) as EnteredInput;
    const { operation, origins } = this.#context;
    const consumer = await operation.until(this.#attached);
    const start = startOf(position, files);
    const origin = origins.register(start);
    const seen = this.#settings.keys.map(() => true);
    // This comes before the split's failure is thrown, since a sign of other quoting outweighs a bad row.
    const onReport = ({ findings, failure }: SplitReport): void => {
      const { lines = 0, suspects = [], fault } = findings ?? {};
      start.linesBefore = position.lines;
      position.lines += lines;
      this.bytesRead += content.length;
      const nothing = { unreadable: [], seen, tags: [], evidence: [], traits: [] };
      tally({ ...nothing, lines, suspects, ...(fault && !failure ? { fault } : {}) });
    };
    const split: TextSplit = { kind: 'file', ...current, content, origin };
    return consumer.start(split, content.length, onReport);
  }
}

/**
 * A split's rows go on before it is tallied, but only once all splits before it have been. The result is kept to the
 * end of the plan, so it holds on to nothing else of the split.
 */
function startOf(
  position: EnteredInput['position'],
  files: InputSplit['files'],
): SplitStart & { linesBefore?: number } {
  return {
    unit: 'line',
    file: position.name,
    get first() {
      return this.linesBefore ?? position.lines;
    },
    files: files?.map(({ position: { name }, topLines, start }) => ({ file: name, first: topLines, start })),
  };
}

function typedField(
  { layout, names }: TextEncoding,
  file: TextFile,
  field: string,
  type: FieldType,
): TypedField {
  if (layout.format === 'json') return { property: field, type };
  if (layout.format === 'lines')
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      `${file.name} is read as lines, which have no fields for types. Give format (--format).`,
    );
  const column = columnOf(file, field);
  return { property: names?.[column] ?? column, type };
}

function refuseNumbers(type: string): never {
  throw new SpillwayError(
    'SPILLWAY_OPTION',
    `A dataset does not read raw ${type} numbers. Use { values: iterateArray(path, type) }.`,
  );
}
