import { createHash, randomUUID } from 'node:crypto';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { serialize } from 'node:v8';
import { badOption, checkNames, checkType, isReference, type Reference, SpillwayError } from '#core/base';
import { withoutDotDot } from '#core/io';
import { type Envelope, packCopy } from './envelope.js';
import { type ExposedNames, keepExposed } from './exposed.js';
import { type FunctionCode, functionCode } from './plain-function.js';
import type { TransferList } from './transfer-list.js';

/** Names an export of a module, or holds a plain function, so that any thread can load it. `Export` is its type. */
export type Task<Export = TaskFunction<unknown, unknown>> = Reference<Export>;

/** What a task's function gets beside its input. */
export interface Job<Data = unknown, State = unknown, Exposed = unknown> {
  /** Aborts when the job is no longer wanted. Half a second later its thread is ended. */
  readonly signal: AbortSignal;
  /** 1 the first time, and one more with each retry. */
  readonly attempt: number;
  /** This thread's copy of the task's `data`. */
  readonly data: Data;
  /** What the task's `setup` returned in this thread. */
  readonly state: State;
  /** The functions in the task's `expose`. Each runs on the calling thread, and gives a promise here. */
  readonly caller: Caller<Exposed>;
  /** Sends a value to the caller's `onProgress`, without waiting. */
  progress(value: unknown): void;
  /** Returns `value`, and has the listed buffers and ports moved with the job's result instead of copied. */
  transfer<T>(value: T, list: TransferList): T;
}

type Caller<Exposed> = {
  readonly [Name in keyof Exposed]: Exposed[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/** What the function of a module's task expects of `expose`. */
type ExposedTo<Export> = Export extends (input: never, job: Job<infer _D, infer _S, infer Exposed>) => unknown
  ? Exposed
  : unknown;

/** The function of a task. */
export type TaskFunction<Input, Output, Data = unknown, State = unknown, Exposed = unknown> = (
  input: Input,
  job: Job<Data, State, Exposed>,
) => Output;

/** A task with any `data`, state and `expose`, or a plain function. */
export type Runnable<Input, Output> =
  Task<TaskFunction<Input, Output, never, never, never>> | TaskFunction<Input, Output>;

/** The options of {@link task}. `setup` and `teardown` are plain functions, or names of exports of the task's module. */
export interface TaskOptions<Data = unknown, State = unknown, Exposed = unknown> {
  /** Copied now, and given to every job as `job.data`. */
  data?: Data | undefined;
  /** Runs once in each thread, before its first job of this task. What it returns is `job.state`. */
  setup?: string | ((data: Data) => State | PromiseLike<State>) | undefined;
  /** Runs when a thread that has the task's state ends in good order. */
  teardown?: string | ((state: State) => unknown) | undefined;
  /** Functions that stay on this thread, and so may be closures. Jobs call them through `job.caller`. */
  expose?: (Exposed & Record<keyof Exposed, (...args: never[]) => unknown>) | undefined;
}

/** An export of a module, or the source of a plain function. */
export type Code = Reference<unknown> & Partial<FunctionCode>;

/** All that a {@link Task} holds. It survives structured clone. */
export interface TaskParts extends Code {
  /** Threads keep what they have loaded under this. Only a task with `data` or state has one. */
  readonly id?: string;
  readonly data?: Envelope<unknown> | undefined;
  readonly setup?: Code | undefined;
  readonly teardown?: Code | undefined;
  readonly exposed?: ExposedNames;
}

/**
 * Refers to an export of an ESM, CommonJS or TypeScript module: a function to run in threads, or a codec,
 * compression, key function or comparison that threads need. Nothing is loaded until it is used.
 *
 * @example task<typeof shards.rows>(new URL('./shards.js', import.meta.url), 'rows')
 */
export function task<Export = TaskFunction<unknown, unknown>>(
  url: URL | string,
  exportName?: string,
  options?: TaskOptions<unknown, unknown, ExposedTo<Export>>,
): Task<Export>;
/** Makes a task of a function that uses only its parameters, standard globals and `import()`. */
export function task<Input, Output, Data = undefined, State = undefined, Exposed = unknown>(
  call: TaskFunction<Input, Output, Data, State, Exposed>,
  options?: TaskOptions<Data, State, Exposed>,
): Task<TaskFunction<Input, Output>>;
/** Makes a task of a `compare` function, so that it sorts on every thread. */
export function task<T, Data = undefined, State = undefined>(
  compare: (a: T, b: T, context: Pick<Job<Data, State>, 'data' | 'state'>) => number,
  options?: Omit<TaskOptions<Data, State>, 'expose'>,
): Task<(a: T, b: T) => number>;
export function task(origin: unknown, second?: unknown, third?: unknown): Task<unknown> {
  if (typeof origin === 'function') return withOptions(functionCode(origin), second as TaskOptions);
  if (typeof second === 'object' && second !== null)
    throw badOption('exportName', "a string, as in task(url, 'default', options)", second);
  const exportName = checkType('exportName', second as string | undefined, 'string') ?? 'default';
  return withOptions({ url: moduleUrl(origin), exportName }, third as TaskOptions);
}

/**
 * Gives a task for each export of a module, so that the compiler checks their names and types.
 *
 * @example const { square, rows } = tasks<typeof import('./work.js')>(new URL('./work.js', import.meta.url));
 */
export function tasks<Module = Record<string, TaskFunction<unknown, unknown>>>(
  url: URL | string,
): { readonly [Name in keyof Module]: Task<Module[Name]> };
export function tasks(url: URL | string, options?: unknown): unknown {
  if (typeof options === 'object')
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'tasks takes no options. Give data, setup, teardown and expose to task(url, exportName, options).',
    );
  const href = moduleUrl(url);
  // With a `then`, awaiting this object or returning it from an async function would take it for a promise.
  const get = (_: object, name: string | symbol): Task | undefined =>
    typeof name === 'string' && name !== 'then' ? task(href, name) : undefined;
  return new Proxy({}, { get });
}

/** Takes a task or a plain function. A function that threads could not run is refused here. */
export function toTask<Export>(
  given: Task<Export> | (Export & ((...args: never[]) => unknown)),
): Task<Export> {
  if (typeof given === 'function') return functionCode(given) as Task<Export>;
  if (isReference(given)) return given;
  throw badOption('The task', 'a function, or what task() returns', given);
}

/** Joining a key and hashing it anew would be a good part of the cost of a small job. */
const keys = new WeakMap<TaskParts, string>();

/** Equal for tasks that share what a thread has loaded. */
export function taskKey(parts: TaskParts): string {
  let key = parts.id ?? keys.get(parts);
  if (key === undefined) {
    key = `${parts.url}\n${parts.exportName}\n${parts.source ?? ''}`;
    keys.set(parts, key);
  }
  return key;
}

export function describeTask({ url, exportName, source }: Code): string {
  if (source !== undefined) return `function ${exportName}`;
  return `${exportName} of ${url.startsWith('file:') ? fileURLToPath(url) : url.slice(0, 80)}`;
}

function moduleUrl(url: unknown): string {
  if (!(url instanceof URL) && typeof url !== 'string')
    throw badOption('The module of a task', 'a URL or a path', url);
  const isUrl = url instanceof URL || /^(file|data|node):/.test(url);
  return String(isUrl ? url : pathToFileURL(withoutDotDot(url)));
}

function withOptions(code: Code, options: TaskOptions = {}): TaskParts {
  checkNames('task', options, ['data', 'setup', 'teardown', 'expose']);
  const parts = withState(code, options);
  // `expose` is no part of the id, so a task that exposes new closures for each call is still loaded and set up once.
  return options.expose === undefined ? parts : { ...parts, exposed: keepExposed(options.expose) };
}

function withState(code: Code, options: TaskOptions): TaskParts {
  const hook = (name: 'setup' | 'teardown'): Code | undefined => {
    const given = options[name];
    if (given === undefined) return undefined;
    if (typeof given === 'function') return functionCode(given);
    if (code.source !== undefined) throw badOption(name, 'a function, since the task has no module', given);
    if (typeof given !== 'string') throw badOption(name, 'the name of an export, or a function', given);
    return { url: code.url, exportName: given };
  };
  const data = options.data === undefined ? undefined : packCopy(options.data);
  const parts = { ...code, data, setup: hook('setup'), teardown: hook('teardown') };
  if (parts.setup || parts.teardown) return { ...parts, id: fingerprint(parts) };
  return data ? { ...parts, id: randomUUID() } : code;
}

/** Equal tasks share their state, so a task that is made anew for each call is still set up once. */
function fingerprint(parts: TaskParts): string {
  try {
    return createHash('sha256').update(serialize(parts)).digest('base64');
  } catch {
    // Shared memory has no bytes that stand for it.
    return randomUUID();
  }
}
