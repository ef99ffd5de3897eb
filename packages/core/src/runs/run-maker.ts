import type { Store } from '../blocks/store.js';
import type { Findings } from '../formats/findings.js';
import { type ScanInput, Scanner, type ScanSettings } from '../formats/scanner.js';
import type { Kernel } from '../kernel/kernel.js';
import { Arena, type ArenaLimits } from './arena.js';
import type { Run, RunSettings } from './run.js';

export interface MadeRuns {
  readonly runs: Run[];
  readonly findings: Findings;
}

/** Scans input into an arena, and writes a run whenever that is full. */
export class RunMaker {
  readonly #scanner: Scanner;
  readonly #arena: Arena;
  readonly #store: Store;
  readonly #settings: RunSettings;
  readonly #runs: Run[] = [];

  constructor(kernel: Kernel, scan: ScanSettings, arena: ArenaLimits, store: Store, settings: RunSettings) {
    this.#scanner = new Scanner(kernel, scan);
    this.#arena = new Arena(kernel, arena);
    this.#store = store;
    this.#settings = settings;
  }

  /** Takes whole records. */
  async add(input: ScanInput): Promise<void> {
    this.#scanner.open(input);
    while (this.#scanner.fill()) await this.#drain();
  }

  async finish(): Promise<MadeRuns> {
    await this.#drain();
    return { runs: this.#runs, findings: this.#scanner.findings };
  }

  async #drain(): Promise<void> {
    this.#runs.push(...(await this.#arena.drain(this.#store, this.#settings)));
  }
}
