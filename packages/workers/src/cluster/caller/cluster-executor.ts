// Does the steps of a sort on other machines. Descriptors and shared memory become files of the session, and only
// this machine writes the output: it copies in the parts that workers have merged.

import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { copyShared } from '#core/base';
import { blocksOf, Store } from '#core/blocks';
import { readExactly, statFile, writeAtAsync } from '#core/io';
import type { MadeRuns, Run } from '#core/runs';
import type { mergeToFile, mergeToRun, mergeToSlot, SlotContent } from '../../external-sort/merge-steps.js';
import type { sortChunk } from '../../external-sort/sort-chunk.js';
import type { ChunkBytes } from '../../files/chunk.js';
import type { Dispatch, Executor } from '../../runtime/executor.js';
import { Operation } from '../../runtime/operation.js';
import { SpareMemory } from '../../runtime/shared-memory.js';
import type { StepCall, StepInput, StepOutput } from '../../runtime/step.js';
import type { AnyStep } from '../../worker/all-steps.js';
import type { NamedChunk, NamedRun, Part, SortRequest } from '../protocol.js';
import type { Session } from './session.js';

/** Only a failure of a disk or a thread is tried again. */
const ATTEMPTS = 3;

/** How each step is done on a cluster. A new step has to be given a handler, or `null` if no cluster call uses it. */
type Handlers = {
  readonly [S in AnyStep as S['name']]:
    | ((operation: Operation, input: StepInput<S>) => Promise<StepOutput<S>>)
    | null;
};

export class ClusterExecutor implements Executor {
  readonly spareMemory = new SpareMemory(() => false);
  readonly draining: AbortSignal = new AbortController().signal;
  /** What workers have written as runs. */
  spilledBytes = 0;
  readonly #session: Session;
  readonly #slotMerger: Executor | undefined;
  /** How many runs of each file have not been merged into longer ones. */
  readonly #liveRuns = new Map<string, number>();
  readonly #handlers: Handlers = {
    sortChunk: (operation, input) => this.#sortChunk(operation, input),
    mergeToRun: (operation, input) => this.#mergeToRun(operation, input),
    mergeToFile: (operation, input) => this.#mergeToFile(operation, input),
    mergeToSlot: (operation, input) => this.#mergeToSlot(operation, input),
    // A cluster's workers do these on their own threads, for the requests that they get.
    mergeToPart: null,
    runJobs: null,
    produceToStore: null,
    // These need the caller's descriptors or shared memory.
    checkChunk: null,
    indexChunk: null,
    mergeInTurn: null,
    runJob: null,
    tearDownTasks: null,
    produceToChannel: null,
    produceToRuns: null,
    produceToComparedRuns: null,
    sortBlocks: null,
    runPiece: null,
    writePartFiles: null,
    sortCompared: null,
    mergeCompared: null,
    mergeComparedRange: null,
  };

  /** `slotMerger` is an executor on this machine. If given, it does the merges into slots, which then write no part. */
  constructor(session: Session, slotMerger?: Executor) {
    this.#slotMerger = slotMerger;
    this.#session = session;
  }

  warm(): void {}

  run(call: StepCall, signal: AbortSignal, dispatch: Dispatch): Promise<unknown> {
    const { step, input } = call;
    if (step.name === 'mergeToSlot' && this.#slotMerger) return this.#slotMerger.run(call, signal, dispatch);
    const handler = this.#handlers[step.name as AnyStep['name']];
    if (!handler) throw new Error(`The step ${step.name} cannot be sent to a cluster`);
    const operation = new Operation(this, [signal]);
    return operation.complete<unknown>(() => handler(operation, input as never));
  }

  async #sortChunk(
    operation: Operation,
    { content, scan, arena, plan }: StepInput<typeof sortChunk>,
  ): Promise<MadeRuns> {
    const request = {
      name: 'sortChunk',
      content: this.#nameChunk(operation, content),
      scan,
      arena,
      plan,
    } as const;
    const made = await this.#send<Omit<MadeRuns, 'runs'> & { runs: NamedRun[] }>(operation, request);
    return { ...made, runs: made.runs.map((run) => this.receive(run)) };
  }

  async #mergeToRun(operation: Operation, { runs, plan }: StepInput<typeof mergeToRun>): Promise<Run> {
    const named = runs.map(nameRun);
    const merged = await this.#send<NamedRun>(operation, { name: 'mergeToRun', runs: named, plan });
    for (const { file } of named) if (this.#count(file, -1) === 0) this.#session.folder.remove(file);
    return this.receive(merged);
  }

  async #mergeToFile(operation: Operation, input: StepInput<typeof mergeToFile>): Promise<number> {
    const { part, blocks } = await this.#mergeToPart(operation, input, Infinity);
    let written = 0;
    for (const block of blocks) {
      operation.signal.throwIfAborted();
      await writeAtAsync(input.file, block, input.start + part.payloadBefore + written);
      written += block.length;
    }
    return written;
  }

  async #mergeToSlot(operation: Operation, input: StepInput<typeof mergeToSlot>): Promise<SlotContent> {
    const { part, blocks } = await this.#mergeToPart(operation, input, input.slot.length);
    const content = { ends: [] as number[], count: part.count, bookmark: part.bookmark };
    for (const block of blocks) {
      const length = content.ends.at(-1) ?? 0;
      if (length + block.length > input.slot.length) return { ...content, overflow: block };
      copyShared(block, input.slot.subarray(length));
      content.ends.push(length + block.length);
    }
    return content;
  }

  async #mergeToPart(
    operation: Operation,
    { runs, plan, range }: Omit<StepInput<typeof mergeToSlot>, 'slot'>,
    most: number,
  ): Promise<{ part: Part; blocks: Iterable<Buffer> }> {
    const { folder } = this.#session;
    const part = await this.#send<Part>(operation, {
      name: 'mergeToPart',
      runs: runs.map(nameRun),
      plan,
      range,
      most,
    });
    operation.defer(() => folder.remove(part.file));
    return { part, blocks: blocksOf(Store.atPath(join(folder.path, part.file)), part.blocks, undefined) };
  }

  #send<Output>(operation: Operation, request: SortRequest): Promise<Output> {
    return this.#session.send(request, operation, { attempts: ATTEMPTS });
  }

  /** What is not in the shared folder already is copied there, a chunk at a time. */
  #nameChunk(operation: Operation, content: ChunkBytes): NamedChunk {
    const { shared, folder } = this.#session;
    const { length } = content;
    const path = 'file' in content ? shared.nameOf(content.file.name) : undefined;
    if ('file' in content && path !== undefined)
      return { path, modified: statFile(content.file).mtimeMs, start: content.start, length };

    const bytes = 'bytes' in content ? content.bytes : Buffer.allocUnsafeSlow(length);
    if ('file' in content) readExactly(content.file, bytes, content.start);
    const copy = folder.write(bytes);
    operation.defer(() => folder.remove(copy));
    return {
      path: `${basename(folder.path)}/${copy}`,
      modified: statSync(join(folder.path, copy)).mtimeMs,
      start: 0,
      length,
    };
  }

  /** Makes a run that a worker has written readable here. */
  receive({ file, ...run }: NamedRun): Run {
    this.#count(file, 1);
    this.spilledBytes += run.fences.end - run.records.start;
    return { ...run, stores: [Store.atPath(join(this.#session.folder.path, file)).handle] };
  }

  #count(file: string, change: number): number {
    const count = (this.#liveRuns.get(file) ?? 0) + change;
    this.#liveRuns.set(file, count);
    return count;
  }
}

function nameRun({ stores: [store], ...run }: Run): NamedRun {
  return { ...run, file: basename(store?.path as string) };
}
