import type { StoreHandle } from '../blocks/store.js';
import type { Findings } from '../formats/findings.js';
import { type ScanInput, Scanner, type ScanSettings } from '../formats/scanner.js';
import type { Kernel } from '../kernel/kernel.js';
import { Arena, type ArenaLimits } from './arena.js';
import type { Run, RunSettings } from './run.js';
import { RunWriter } from './run-writer.js';

export interface MadeRuns {
  readonly runs: Run[];
  readonly findings: Findings;
}

/** Scans input into an arena, and writes a run whenever the arena is full. */
export class RunMaker {
  readonly #kernel: Kernel;
  readonly #scanner: Scanner;
  readonly #arena: Arena;
  readonly #writer: RunWriter;
  readonly #settings: RunSettings;
  readonly #runs: Run[] = [];

  constructor(
    kernel: Kernel,
    scan: ScanSettings,
    arena: ArenaLimits,
    stores: readonly StoreHandle[],
    settings: RunSettings,
  ) {
    this.#kernel = kernel;
    this.#scanner = new Scanner(kernel, scan);
    this.#arena = new Arena(kernel, arena);
    this.#writer = new RunWriter(kernel, stores, settings);
    this.#settings = settings;
  }

  get findings(): Findings {
    return this.#scanner.findings;
  }

  /** The records that it has been given, before any were dropped or combined. */
  get records(): number {
    return this.#kernel.call.recordCount();
  }

  /** Takes whole records. */
  add(input: ScanInput): void {
    this.#scanner.open(input);
    while (this.#scanner.fill()) this.#drain();
  }

  finish(): MadeRuns {
    while (!this.#kernel.call.flushGroups()) this.#drain();
    this.#drain();
    return { runs: this.#runs, findings: this.#scanner.findings };
  }

  #drain(): void {
    this.#runs.push(...this.#arena.drain(this.#writer, this.#settings));
  }
}
