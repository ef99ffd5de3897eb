// Does steps on other machines. Descriptors and shared memory become files of the session. Only this machine writes
// the output of a sort: it copies in the parts that workers have merged.

import { join } from 'node:path';
import { copyShared } from '#core/base';
import { blocksOf, Store } from '#core/blocks';
import { type FileHandle, writeAtAsync } from '#core/io';
import type { MadeRuns, Run } from '#core/runs';
import type { PartsInput } from '../../dataset/thread/write-parts.js';
import type { mergeToFile, mergeToRun, mergeToSlot, SlotContent } from '../../external-sort/merge-steps.js';
import type { sortChunk } from '../../external-sort/sort-chunk.js';
import type { findByte } from '../../files/input/byte-index.js';
import type { Dispatch, Executor } from '../../runtime/executor.js';
import { Operation } from '../../runtime/operation.js';
import { SpareMemory } from '../../runtime/shared-memory.js';
import type { Step, StepCall, StepInput, StepOutput } from '../../runtime/step.js';
import type { AnyStep } from '../../worker/all-steps.js';
import type { NamedRun, Part, SortRequest } from '../protocol.js';
import { RemotePieces } from './remote-pieces.js';
import { type Session, STEP_ATTEMPTS } from './session.js';
import { nameRun, SessionFiles } from './session-files.js';

type Handler<S extends Step> = (
  operation: Operation,
  input: StepInput<S>,
  /** Aborts when the operation that has asked for the step ends. */
  owner: AbortSignal,
) => Promise<StepOutput<S>>;

/** How each step is done on a cluster. A new step has to be given a handler, or `null` if no cluster call uses it. */
type Handlers = { readonly [S in AnyStep as S['name']]: Handler<S> | null };

export class ClusterExecutor implements Executor {
  readonly spareMemory = new SpareMemory(() => false);
  readonly draining: AbortSignal = new AbortController().signal;
  readonly files: SessionFiles;
  readonly #session: Session;
  readonly #pieces: RemotePieces;
  readonly #local: Executor | undefined;
  readonly #handlers: Handlers = {
    sortChunk: (operation, input) => this.#sortChunk(operation, input),
    mergeToRun: (operation, input, owner) => this.#mergeToRun(operation, input, owner),
    mergeToFile: (operation, input) => this.#mergeToFile(operation, input),
    mergeToSlot: (operation, input) => this.#mergeToSlot(operation, input),
    findByte: (operation, input) => this.#findByte(operation, input),
    runPiece: (operation, input, owner) => this.#pieces.run(operation, input, owner),
    writePartFiles: (operation, input) => this.#pieces.writeParts(operation, input),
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
    sortCompared: null,
    mergeCompared: null,
    mergeComparedRange: null,
  };

  /** `local` is an executor on this machine. If given, it does the steps whose output only this machine can take. */
  constructor(session: Session, local?: Executor) {
    this.files = new SessionFiles(session);
    this.#session = session;
    this.#pieces = new RemotePieces(session, this.files);
    this.#local = local;
  }

  warm(): void {}

  sharesFile(file: FileHandle): boolean {
    return this.files.sharedName(file) !== undefined;
  }

  run(call: StepCall, signal: AbortSignal, dispatch: Dispatch): Promise<unknown> {
    const { step, input } = call;
    if (this.#local && this.#isLocal(call)) return this.#local.run(call, signal, dispatch);
    const handler = this.#handlers[step.name as AnyStep['name']];
    if (!handler) throw new Error(`The step ${step.name} cannot be sent to a cluster`);
    const operation = new Operation(this, [signal]);
    return operation.complete<unknown>(() => handler(operation, input as never, signal));
  }

  /** No further chunk can be cut until this is known, so it goes before the chunks that are waiting. */
  #findByte(operation: Operation, { content, byte }: StepInput<typeof findByte>): Promise<Uint8Array> {
    const request = { name: 'findByte', content: this.files.nameChunk(operation, content), byte } as const;
    return this.#session.send(request, operation, { attempts: STEP_ATTEMPTS, priority: 1 });
  }

  async #sortChunk(
    operation: Operation,
    { content, scan, arena, plan }: StepInput<typeof sortChunk>,
  ): Promise<MadeRuns> {
    const request = {
      name: 'sortChunk',
      content: this.files.nameChunk(operation, content),
      scan,
      arena,
      plan,
    } as const;
    const made = await this.#send<Omit<MadeRuns, 'runs'> & { runs: NamedRun[] }>(operation, request);
    return { ...made, runs: made.runs.map((run) => this.files.receive(run)) };
  }

  async #mergeToRun(
    operation: Operation,
    { runs, plan }: StepInput<typeof mergeToRun>,
    owner: AbortSignal,
  ): Promise<Run> {
    const named = runs.map(nameRun);
    const merged = await this.#send<NamedRun>(operation, { name: 'mergeToRun', runs: named, plan });
    this.files.release(named);
    return this.files.receive(merged, owner);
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
    return this.#session.send(request, operation, { attempts: STEP_ATTEMPTS });
  }

  #isLocal({ step, input }: StepCall): boolean {
    if (step.name === 'writePartFiles') return !this.#pieces.canWrite(input as PartsInput);
    return step.name === 'mergeToSlot';
  }
}
