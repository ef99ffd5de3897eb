// Lets a request in a thread pass a gate that is kept by the thread that sent it. The request asks with notices, and is
// answered through shared memory. It asks for one permit at a time, so that none pile up while its thread is busy.

/// <reference lib="es2024.sharedmemory" />

import { loadPQueue } from '../runtime/p-queue.js';
import { Gate, type Permit } from './gate.js';

/** How often a request that waits for a permit looks whether it is still wanted. */
const LOOK_MS = 100;

export interface GateLine {
  readonly id: string;
  readonly resumeAt: BigInt64Array;
  /** Shared memory, if there is a rate. Its one element is set when a permit is ready. */
  readonly granted: Int32Array | undefined;
}

/** A number is the milliseconds of a pause. */
interface GateNotice {
  readonly gate: string;
  readonly says: 'asks' | 'starts' | number;
}

/** The end of the lines that has the gates. It serves one request. */
export class GateLines implements Disposable {
  readonly lines: readonly GateLine[];
  readonly #gates: ReadonlyMap<string, Gate>;
  readonly #onError: (error: unknown) => void;
  readonly #permits = new Map<string, Promise<Permit>>();

  constructor(gates: ReadonlyMap<string, Gate>, onError: (error: unknown) => void) {
    this.lines = Array.from(gates, ([id, { resumeAt, authority }]) => ({
      id,
      resumeAt,
      granted: authority.permit && new Int32Array(new SharedArrayBuffer(4)),
    }));
    this.#gates = gates;
    this.#onError = onError;
  }

  /** Returns whether the notice was for a gate. */
  hear(notice: unknown): boolean {
    const { gate: id, says } = notice as GateNotice;
    const authority = this.#gates.get(id)?.authority;
    if (!authority) return false;
    if (typeof says === 'number') authority.onPause?.(says);
    else if (says === 'starts') this.#spend(id);
    else {
      const granted = this.lines.find((line) => line.id === id)?.granted as Int32Array;
      const permit = authority.permit?.() as Promise<Permit>;
      this.#permits.set(id, permit);
      permit.then(() => {
        Atomics.store(granted, 0, 1);
        Atomics.notify(granted, 0);
      }, this.#onError);
    }
    return true;
  }

  [Symbol.dispose](): void {
    for (const id of this.#permits.keys()) this.#spend(id);
  }

  #spend(id: string): void {
    this.#permits.get(id)?.then(
      (permit) => permit(),
      () => {},
    );
    this.#permits.delete(id);
  }
}

/** The gate as the request sees it. It sends no notice once `signal` has aborted, since the request may have ended. */
export async function gateAt(
  { id, resumeAt, granted }: GateLine,
  notify: (notice: GateNotice) => void,
  signal: AbortSignal,
): Promise<Gate> {
  const say = (says: GateNotice['says']): void => void (signal.aborted || notify({ gate: id, says }));
  if (!granted) return new Gate({ onPause: say }, resumeAt);
  const turns = new (await loadPQueue())({ concurrency: 1 });
  const ask = async (grant: (permit: Permit) => void): Promise<void> => {
    say('asks');
    while (!signal.aborted && !Atomics.exchange(granted, 0, 0))
      await Atomics.waitAsync(granted, 0, 0, LOOK_MS).value;
    await new Promise<void>(grant);
    say('starts');
  };
  return new Gate(
    { onPause: say, permit: () => new Promise((grant) => turns.add(() => ask(grant))) },
    resumeAt,
  );
}
