import { formatSize } from '#core/base';
import type { SortProgress } from '#workers';

const PHASES = { read: 'sorting', merge: 'merging', write: 'writing' };
const BAR_WIDTH = 20;
const CLEAR_LINE = '\r\x1b[K';

/** Shows the phase, the rate and the time left on standard error: in place on a terminal, else line by line. */
export class ProgressBar {
  readonly #isTerminal = Boolean(process.stderr.isTTY);
  #last: SortProgress | undefined;
  #phaseStart = Date.now();
  #lastEvent = Date.now();
  #drawnAt = -Infinity;

  update(progress: SortProgress): void {
    const now = Date.now();
    if (progress.phase !== this.#last?.phase || progress.bytes < this.#last.bytes) {
      this.#phaseStart = this.#lastEvent;
      this.#drawnAt = -Infinity;
    }
    this.#last = progress;
    this.#lastEvent = now;
    if (progress.bytes === 0 || now - this.#drawnAt < (this.#isTerminal ? 100 : 1000)) return;
    this.#drawnAt = now;
    const line = describeProgress(progress, (now - this.#phaseStart) / 1000);
    process.stderr.write(
      this.#isTerminal ? CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1) : `${line}\n`,
    );
  }

  clear(): void {
    if (this.#isTerminal && this.#last) process.stderr.write(CLEAR_LINE);
    this.#last = undefined;
  }
}

export function describeProgress({ phase, bytes, total }: SortProgress, seconds: number): string {
  const rate = bytes / Math.max(seconds, 0.001);
  const speed = `${formatSize(rate)}/s`;
  if (total === undefined) return `${PHASES[phase]}  ${formatSize(bytes)}  ${speed}`;
  const bar = '#'.repeat(Math.round((BAR_WIDTH * bytes) / total)).padEnd(BAR_WIDTH, '-');
  const left = Math.ceil((total - bytes) / rate);
  const clock = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, '0')}`;
  return `${PHASES[phase]}  [${bar}] ${Math.floor((100 * bytes) / total)}%  ${speed}  ${clock} left`;
}
