// Carries the calls of `job.caller` from a worker thread to the thread that started it, with comlink.
//
// Comlink's messages share the port of the thread's requests. So a call always arrives before its job's result, even if
// the job does not wait for it, and the line ends when the thread does.

import { AsyncLocalStorage } from 'node:async_hooks';
import type { Endpoint } from 'comlink';
import { loadDependency, messageOf, SpillwayError } from '#core/base';
import { onAbort } from '../runtime/abort.js';
import { packThrown, type Reply, unpackThrown } from '../runtime/thrown.js';
import { type Packed, packValue, unpackValue } from '../tasks/envelope.js';
import { findExposed, isExposedHere } from '../tasks/exposed.js';

/** Sends or takes in one of comlink's messages. */
export type MessageSink = (message: unknown) => void;
/** Comlink keeps only the name, message and stack of an error, so what is thrown travels as a value. */
type Answer = (id: string, name: string, args: Packed) => Promise<Reply>;

/** A call that the calling thread is answering. */
export interface OpenCall {
  /** The thread that waits for it, until it has been answered. */
  from: object | undefined;
}

const comlink = (): typeof import('comlink') => loadDependency('comlink', 'for job.caller');
const answering = new AsyncLocalStorage<OpenCall>();
let openCalls = 0;

/** This worker thread's line, while it has one. A thread of a Piscina gets a new one with each lease. */
let line: CallerLine | undefined;

/** For the calling thread. Returns what takes in the messages of the thread `from`. */
export function answerCalls(from: object, send: MessageSink): MessageSink {
  const { endpoint, receive } = endpointOver(send);
  const answerOne: Answer = (...request) => {
    const call: OpenCall = { from };
    openCalls++;
    return answering.run(call, answer, ...request).finally(() => {
      call.from = undefined;
      // Before Node 24, every promise is slower while this is on.
      if (--openCalls === 0) answering.disable();
    });
  };
  comlink().expose(answerOne, endpoint);
  return receive;
}

/** The call, if any, whose exposed function has led to the code that runs now. */
export function currentCall(): OpenCall | undefined {
  return answering.getStore();
}

/** A worker thread's end of the line. */
export class CallerLine {
  readonly receive: MessageSink;
  /** Rejects each call that waits for its answer. */
  readonly waiting = new Set<(error: unknown) => void>();
  readonly #endpoint: Endpoint;
  #answer: Answer | undefined;

  constructor(send: MessageSink) {
    ({ endpoint: this.#endpoint, receive: this.receive } = endpointOver(send));
    line = this;
  }

  get answer(): Answer {
    this.#answer ??= comlink().wrap<Answer>(this.#endpoint) as Answer;
    return this.#answer;
  }

  /** Fails the calls that still wait, since comlink would leave them pending. */
  end(): void {
    if (line === this) line = undefined;
    for (const giveUp of this.waiting) giveUp(endedError());
  }
}

/** Calls an exposed function. An abort of `signal` ends the wait, but not the function. */
export function callExposed(
  id: string,
  name: string,
  args: unknown[],
  signal?: AbortSignal,
): Promise<unknown> {
  const via = isExposedHere(id) ? undefined : line;
  let resolve: (value: unknown) => void;
  let reject: (error: unknown) => void;
  const result = new Promise((...settlers) => ([resolve, reject] = settlers));
  const giveUp = (error: unknown): void => {
    // A job need not wait for its calls, and its thread must not die of one that was cut off.
    result.catch(() => {});
    via?.waiting.delete(giveUp);
    reject(error);
  };
  if (signal?.aborted) giveUp(signal.reason);
  else if (!via && !isExposedHere(id)) giveUp(endedError());
  else {
    const stopListening = signal && onAbort(signal, () => giveUp(signal.reason));
    via?.waiting.add(giveUp);
    ask(via?.answer ?? answer, id, name, args)
      .finally(() => {
        via?.waiting.delete(giveUp);
        stopListening?.();
      })
      .then(
        (value) => resolve(value),
        (error) => reject(error),
      );
  }
  return result;
}

async function ask(answerer: Answer, id: string, name: string, args: unknown[]): Promise<unknown> {
  let reply: Reply;
  try {
    reply = await answerer(id, name, packValue(args));
  } catch (cause) {
    throw uncloneableError(name, cause);
  }
  if ('thrown' in reply) throw unpackThrown(reply.thrown);
  return unpackValue(reply.output as Packed, true);
}

async function answer(id: string, name: string, packed: Packed): Promise<Reply> {
  let output: unknown;
  try {
    const args = unpackValue(packed, true) as unknown[];
    // A job may have handed its own pool a task that was made further up.
    output = await (line && !isExposedHere(id)
      ? callExposed(id, name, args)
      : findExposed(id, name)(...args));
  } catch (error) {
    return { thrown: packThrown(error) };
  }
  try {
    return { output: packValue(output) };
  } catch (cause) {
    return { thrown: packThrown(uncloneableError(name, cause)) };
  }
}

function endpointOver(send: MessageSink): { endpoint: Endpoint; receive: MessageSink } {
  let listener: ((event: { data: unknown }) => void) | undefined;
  const endpoint: Endpoint = {
    postMessage: (message: unknown) => send(message),
    addEventListener: (_: string, given: unknown) => (listener = given as typeof listener),
    removeEventListener: () => (listener = undefined),
  };
  return { endpoint, receive: (data) => listener?.({ data }) };
}

function uncloneableError(name: string, cause: unknown): SpillwayError {
  const message = `job.caller.${name} takes and returns only plain data: ${messageOf(cause)}`;
  return new SpillwayError('SPILLWAY_INPUT', message, { cause });
}

function endedError(): SpillwayError {
  const message =
    'job.caller cannot reach the calling thread, since this thread no longer works for its pool.';
  return new SpillwayError('SPILLWAY_CLOSED', message);
}
