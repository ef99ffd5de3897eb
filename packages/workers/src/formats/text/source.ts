import { MiB, SpillwayError } from '#core/base';
import type { SortWarning, TextLayout } from '#core/formats';
import { CHARSET_MIXED, CHARSET_UTF8 } from '#core/kernel';
import type { ParsedKey } from '#core/keys';
import { type FieldType, type TypedField, uniqueNames } from '#core/rows';
import { declaredField, optionalField, schemaOf } from '#core/types';
import type { DatasetFormat, DatasetSettings } from '../../dataset/options.js';
import type { PlanKey, PlanSource } from '../../dataset/plan.js';
import type { FileOrigin, PieceConsumer, Stage } from '../../dataset/stages/stage.js';
import type { Execution } from '../../execution/state/execution.js';
import { arenaSize } from '../../external-sort/budget.js';
import type { Head } from '../../files/input/head.js';
import { type FormatInference, ReadAgain } from '../../files/input/inference.js';
import { type Input, sizeOf } from '../../files/input/inputs.js';
import type { InputPosition } from '../../files/input/position.js';
import { Reading } from '../../files/input/reading.js';
import { columnOf, withSpelling } from '../../rows/fields.js';
import type { PieceStart } from '../../rows/origins.js';
import type { PieceReport } from '../../rows/report.js';
import { type Form, nameOfField, type TextForm, VALUES } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';
import { textLayout } from '../../sort-file/key-layout.js';
import type { Settings } from '../../sort-file/options.js';

export type FilesSource = PlanSource & { kind: 'files' };

/** A stream's chunks wait in shared memory, so they are smaller than a file's. */
const LARGEST_STREAM_CHUNK = 4 * MiB;

const WHOLE_RECORD: ParsedKey = { field: undefined, type: undefined, descending: false };

/** Thrown when earlier rows of a source turn out to have been misread. */
export class Misread {
  readonly source: PlanSource;
  readonly cause: ReadAgain;

  constructor(source: PlanSource, cause: ReadAgain) {
    this.source = source;
    this.cause = cause;
  }
}

interface CurrentInput {
  readonly form: TextForm;
  readonly position: InputPosition;
  readonly isJsonArray: boolean;
}

/** One pass over the files. It starts at once, and waits for a consumer once the top of the first file is known. */
export class FilePass {
  readonly stage: Promise<Stage>;
  /** Whether its warnings and progress are left to a later pass. */
  isQuiet = false;
  bytesRead = 0;
  readonly #execution: Execution;
  readonly #operation: Operation;
  readonly #source: FilesSource;
  readonly #settings: Settings;
  readonly #reading: Reading;
  readonly #ended: Promise<void>;
  readonly #size: number | undefined;
  readonly #attached: Promise<PieceConsumer>;
  #attach!: (consumer: PieceConsumer) => void;
  #open!: (stage: Stage) => void;
  #first: Stage | undefined;
  /** The input that is being cut. */
  #current: CurrentInput | undefined;

  constructor(
    execution: Execution,
    operation: Operation,
    source: FilesSource,
    inputs: readonly Input[],
    keys: readonly PlanKey[],
  ) {
    const { budget, settings } = execution;
    this.#execution = execution;
    this.#operation = operation;
    this.#source = source;
    this.#size = sizeOf(inputs);
    // With no key at all, the content tells the format.
    const wanted = keys.length > 0 || source.settings.detectsFormat ? (keys as ParsedKey[]) : [WHOLE_RECORD];
    this.#settings = {
      ...source.settings,
      keys: wanted,
      wantsOnlyRecords: true,
      readsFields: !source.settings.isBytewise,
    };
    const slotSize = Math.min(execution.inputSlotSize, LARGEST_STREAM_CHUNK);
    const slots = operation.borrowShared(
      Array(this.#size === undefined ? budget.threads + 3 : 0).fill(slotSize),
    );
    this.#reading = new Reading(operation, this.#settings, execution.answersFor(source), slots, {
      layouts: {
        text: (head, name) =>
          this.#enter(head, name, this.#size === undefined ? slotSize : arenaSize(budget, this.#size) / 2),
        numbers: refuseNumbers,
      },
      splitSize: async () => (await operation.until(this.#attached)).sizer.next(),
      onProgress: (bytes, total) => this.isQuiet || settings.onProgress({ phase: 'read', bytes, total }),
    });
    // A loop or a limit may end the pass early.
    this.#reading.diagnostics.onNote = (warnings) => this.isQuiet || execution.warn(warnings);
    this.#attached = new Promise((resolve) => (this.#attach = resolve));
    const opened = new Promise<Stage>((resolve) => (this.#open = resolve));
    this.#ended = this.#read(inputs);
    this.stage = Promise.race([opened, this.#ended.then(() => this.#stageOf(VALUES, undefined, 1, 1))]);
  }

  get inference(): FormatInference {
    return this.#reading.diagnostics.inference;
  }

  async #read(inputs: readonly Input[]): Promise<void> {
    const operation = this.#operation;
    try {
      // Lets the caller of the constructor set `isQuiet` before the first progress is reported.
      await undefined;
      const reading = this.#reading.read(inputs, (split) => this.#start(split));
      const concluded = operation.watch(reading.then(() => this.#reading.diagnostics.conclude()));
      const warnings = await operation.complete(() => concluded);
      if (!this.isQuiet) this.#execution.warn(warnings);
    } catch (thrown) {
      throw this.#explain(thrown);
    }
  }

  #explain(thrown: unknown): unknown {
    return thrown instanceof ReadAgain ? new Misread(this.#source, thrown) : thrown;
  }

  #enter(head: Head, name: string, mostUnits: number): TextLayout {
    const { maxRecordSize } = this.#settings;
    const names = this.#first ? this.#first.input?.names : head.columns && uniqueNames(head.columns);
    const format = head.isJsonArray ? 'json' : (head.format as DatasetFormat);
    const input = this.#first?.input ?? { name, head, names, reading: this.#reading, format };
    const types = presentTypes(this.#source.settings, input);
    // The keys start with one for each typed field.
    const keys = this.#settings.keys.filter((_, index) => {
      const typed = this.#source.settings.types[index];
      return !typed || types.includes(typed);
    });
    const numbered = keys.map((key) =>
      names && key.field !== undefined ? { ...key, field: columnOf(input, key.field as string) + 1 } : key,
    );
    const readsFields = this.#settings.readsFields || head.format !== 'lines';
    const layout = textLayout(head, name, { ...this.#settings, keys: numbered, readsFields });
    const untyped: TextForm = {
      kind: 'text',
      format: head.format,
      layout: { ...layout, keys: [] },
      maxRecordSize,
      names,
      types: [],
    };
    const { diagnostics } = this.#reading;
    // The typed fields need their spellings now, before the Reading would ask for them.
    diagnostics.spell(head, layout, name);
    const form = {
      ...untyped,
      types: types.map(([field, type]) =>
        withSpelling(
          { ...typedField(untyped, input, field, type), locale: this.#settings.locale },
          this.inference,
        ),
      ),
    };
    // The keys of later steps may still be being read when the pass ends.
    diagnostics.concludedFields = form.types.map(nameOfField);
    const position = { name, layout, lines: head.topLines };
    this.#current = { form, position, isJsonArray: head.isJsonArray };
    if (this.#first) return layout;

    const rowBytes =
      (head.sample.length + 1) / head.sample.toString('latin1').split(layout.lineEnd.slice(-1)).length;
    // Stored rows may come from any of the files, so each of their cells is judged by itself.
    const charset = layout.charset === CHARSET_UTF8 ? CHARSET_UTF8 : CHARSET_MIXED;
    this.#first = this.#stageOf(
      head.charset.isLegacy ? form : { ...form, layout: { ...form.layout, charset } },
      input,
      rowBytes,
      mostUnits,
    );
    this.#open(this.#first);
    return layout;
  }

  #stageOf(form: Form, input: FileOrigin | undefined, unitsPerRow: number, mostUnits: number): Stage {
    const { inference } = this;
    const guard = (check: () => SortWarning[]): void => {
      try {
        this.#reading.diagnostics.note(check());
      } catch (thrown) {
        throw this.#explain(thrown);
      }
    };
    const types = form.kind === 'text' ? form.types : [];
    const fields = [
      ...types.map(({ property, type }) => declaredField(String(property), type)),
      ...(input?.names ?? []).map((name) => optionalField(name, 'text')),
    ];
    return {
      form,
      schema: schemaOf(input?.names, fields),
      transforms: [],
      input,
      rejects: undefined,
      formats: {
        spellingOf: (field, question) => inference.spellingOf(field, question),
        weigh: (testimony) => guard(() => inference.weigh(testimony)),
        conclude: (fields) =>
          guard(() =>
            fields
              ? inference.conclude(fields)
              : inference.concludeEarly(this.#reading.diagnostics.concludedFields),
          ),
      },
      pieces: {
        total: this.#size,
        unitsPerRow,
        mostUnits,
        areChunks: true,
        areInFiles: this.#size !== undefined && input?.format !== 'json',
      },
      feed: (consumer) => {
        this.#attach(consumer);
        return this.#ended;
      },
    };
  }

  async #start(split: InputSplit): Promise<StartedSplit<unknown>> {
    const { content } = split;
    const { form, position, isJsonArray } = this.#current as CurrentInput;
    const consumer = await this.#operation.until(this.#attached);
    // A piece's rows go on before it is tallied, but only once all pieces before it have been.
    let linesBefore: number | undefined;
    const start: PieceStart = {
      unit: 'line',
      file: position.name,
      get first() {
        return linesBefore ?? position.lines;
      },
    };
    const piece = {
      kind: isJsonArray ? 'json array' : 'chunk',
      content,
      form,
      origin: this.#execution.origins.register(start),
    } as const;
    const nothing = {
      unreadable: [],
      seen: this.#settings.keys.map(() => true),
      tags: [],
      evidence: [],
      suspects: [],
      traits: [],
    };
    // The scan is tallied here and not by the Reading, since a sign of other quoting outweighs a bad row.
    const tally = ({ findings, failure }: PieceReport): void => {
      const { lines = 0, suspects = [], fault } = findings ?? {};
      linesBefore = position.lines;
      this.bytesRead += content.length;
      try {
        this.#reading.diagnostics.add(position, {
          ...nothing,
          lines,
          suspects,
          ...(fault && !failure ? { fault } : {}),
        });
      } catch (thrown) {
        throw this.#explain(thrown);
      }
    };
    const { accounted } = await consumer.start(piece, content.length, tally);
    const combined = accounted.then(
      ({ findings }) => void split.tally({ ...nothing, lines: findings?.lines ?? 0 }),
    );
    return { report: accounted, combined: this.#operation.watch(combined) };
  }
}

function presentTypes(
  { types, onAbsentField }: DatasetSettings,
  input: FileOrigin,
): DatasetSettings['types'] {
  if (!onAbsentField || input.head.format === 'jsonl') return types;
  return types.filter(([field]) => {
    try {
      return columnOf(input, field) >= 0;
    } catch (error) {
      onAbsentField(field, error);
      return false;
    }
  });
}

function typedField(form: TextForm, input: FileOrigin, field: string, type: FieldType): TypedField {
  if (form.layout.format === 'json') return { property: field, type };
  if (form.layout.format === 'lines')
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      `${input.name} is read as lines, which have no fields for types. Give format (--format).`,
    );
  const column = columnOf(input, field);
  return { property: form.names?.[column] ?? column, type };
}

function refuseNumbers(type: string): never {
  throw new SpillwayError(
    'SPILLWAY_OPTION',
    `A dataset does not read raw ${type} numbers. Use { values: iterateArray(path, type) }.`,
  );
}
