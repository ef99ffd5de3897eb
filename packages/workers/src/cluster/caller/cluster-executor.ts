// Does the steps of a sort on other machines. Descriptors and shared memory become files of the session, and only
// this machine writes the output: it copies in the parts that workers have merged.

import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { copyShared, isReference } from '#core/base';
import { blocksOf, Store } from '#core/blocks';
import { readExactly, statFile, writeAtAsync } from '#core/io';
import type { MadeRuns, Run } from '#core/runs';
import type { SlotContent } from '../../external-sort/merge-steps.js';
import type { RunPlan } from '../../external-sort/run-plan.js';
import type { ChunkBytes } from '../../external-sort/sort-chunk.js';
import { Operation } from '../../runtime/operation.js';
import { SpareMemory } from '../../runtime/shared-memory.js';
import type { Request, StepInput } from '../../runtime/step.js';
import type { StepRunner } from '../../runtime/thread-pool.js';
import type { NamedChunk, NamedRun, Part, SortOrder } from '../protocol.js';
import type { Session } from './session.js';

/** Only a failure of a disk or a thread is tried again. */
const ATTEMPTS = 3;

export class RemoteCrew implements StepRunner {
  readonly spareMemory = new SpareMemory(() => false);
  readonly draining: AbortSignal = new AbortController().signal;
  /** What workers have written as runs. */
  spilledBytes = 0;
  readonly #session: Session;
  /** How many runs of each file have not been merged into longer ones. */
  readonly #liveRuns = new Map<string, number>();

  constructor(session: Session) {
    this.#session = session;
  }

  warm(): void {}

  run({ name, input }: Request, signal: AbortSignal): Promise<unknown> {
    const step = new Operation(this, [signal]);
    return step.complete<unknown>(() => {
      if (name === 'sortChunk') return this.#sortChunk(step, input as never);
      if (name === 'mergeToRun') return this.#mergeToRun(step, input as never);
      return name === 'mergeToFile'
        ? this.#mergeToFile(step, input as never)
        : this.#mergeToSlot(step, input as never);
    });
  }

  async #sortChunk(
    step: Operation,
    { content, scan, arena, plan }: StepInput<'sortChunk'>,
  ): Promise<MadeRuns> {
    const order = { name: 'sortChunk', content: this.#nameChunk(step, content), scan, arena, plan } as const;
    const made = await this.#send<Omit<MadeRuns, 'runs'> & { runs: NamedRun[] }>(step, order);
    return { ...made, runs: made.runs.map((run) => this.#receive(run)) };
  }

  async #mergeToRun(step: Operation, { runs, plan }: StepInput<'mergeToRun'>): Promise<Run> {
    const named = runs.map(nameRun);
    const merged = await this.#send<NamedRun>(step, { name: 'mergeToRun', runs: named, plan });
    for (const { file } of named) if (this.#count(file, -1) === 0) this.#session.folder.remove(file);
    return this.#receive(merged);
  }

  async #mergeToFile(step: Operation, input: StepInput<'mergeToFile'>): Promise<number> {
    const { part, blocks } = await this.#mergeToPart(step, input, Infinity);
    let written = 0;
    for (const block of blocks) {
      step.signal.throwIfAborted();
      await writeAtAsync(input.file, block, input.start + part.payloadBefore + written);
      written += block.length;
    }
    return written;
  }

  async #mergeToSlot(step: Operation, input: StepInput<'mergeToSlot'>): Promise<SlotContent> {
    const { part, blocks } = await this.#mergeToPart(step, input, input.slot.length);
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
    step: Operation,
    { runs, plan, range }: Omit<StepInput<'mergeToSlot'>, 'slot'>,
    most: number,
  ): Promise<{ part: Part; blocks: Iterable<Buffer> }> {
    const { folder } = this.#session;
    const part = await this.#send<Part>(step, {
      name: 'mergeToPart',
      runs: runs.map(nameRun),
      plan,
      range,
      most,
    });
    step.defer(() => folder.remove(part.file));
    return { part, blocks: blocksOf(Store.atPath(join(folder.path, part.file)), part.blocks, undefined) };
  }

  #send<Output>(step: Operation, order: SortOrder): Promise<Output> {
    const { compression } = order.plan;
    const plan: RunPlan = {
      ...order.plan,
      compression: isReference(compression) ? this.#session.refer(compression) : compression,
    };
    return this.#session.send({ ...order, plan }, step, { attempts: ATTEMPTS });
  }

  /** What is not in the shared folder already is copied there, a chunk at a time. */
  #nameChunk(step: Operation, content: ChunkBytes): NamedChunk {
    const { shared, folder } = this.#session;
    const { length } = content;
    const path = 'file' in content ? shared.nameOf(content.file.name) : undefined;
    if ('file' in content && path !== undefined)
      return { path, modified: statFile(content.file).mtimeMs, start: content.start, length };

    const bytes = 'bytes' in content ? content.bytes : Buffer.allocUnsafeSlow(length);
    if ('file' in content) readExactly(content.file, bytes, content.start);
    const copy = folder.write(bytes);
    step.defer(() => folder.remove(copy));
    return {
      path: `${basename(folder.path)}/${copy}`,
      modified: statSync(join(folder.path, copy)).mtimeMs,
      start: 0,
      length,
    };
  }

  #receive({ file, ...run }: NamedRun): Run {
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
