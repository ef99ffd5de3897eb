// Tells whether a name in a function means a global that every thread has.

import type * as Inspector from 'node:inspector';
import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';

/** What Node adds to the language's own globals. A program's additions to `globalThis` do not reach its threads. */
const NODE_GLOBALS = new RegExp(
  `^(${[
    'global|process|Buffer|console|performance|crypto|navigator|fetch|atob|btoa|structuredClone|queueMicrotask',
    '(set|clear)(Timeout|Interval|Immediate)|Abort(Controller|Signal)|URL(SearchParams|Pattern)?|DOMException',
    'Blob|File|FormData|Headers|Request|Response|WebSocket|Navigator|Crypto(Key)?|SubtleCrypto|Performance\\w*',
    '(Custom|Message|Close|Error)?Event|EventTarget|Message(Channel|Port)|BroadcastChannel|Text(En|De)coder(Stream)?',
    '(Readable(Byte)?|Writable|Transform|Compression|Decompression)Stream\\w*|(ByteLength|Count)QueuingStrategy',
  ].join('|')})$`,
);

let languageGlobals: ReadonlySet<string> | undefined;

export function isStandardGlobal(name: string): boolean {
  languageGlobals ??= new Set(runInNewContext('Object.getOwnPropertyNames(globalThis)'));
  return languageGlobals.has(name) || (NODE_GLOBALS.test(name) && name in globalThis);
}

const PROBE = 'spillway.probe';

/**
 * Returns those of the names that a scope around the function binds to something other than the global. Only V8's
 * inspector can see those scopes. It is asked within this thread, and opens no port. Without it nothing is found.
 */
export function shadowedGlobals(call: object, names: readonly string[]): string[] {
  const globals = globalThis as Record<string | symbol, unknown>;
  const scopes = scopesOf(call);
  return names.filter((name) => {
    const scope = scopes.find((each) => Object.hasOwn(each, name));
    return scope !== undefined && !Object.is(scope[name], globals[name]);
  });
}

type Scope = Record<string, unknown>;

/** The variables around a function, from the innermost scope outwards. */
function scopesOf(call: object): Scope[] {
  const key = Symbol.for(PROBE);
  const probe = { call, scopes: [] as { object?: Scope }[] };
  const probeSource = `globalThis[Symbol.for('${PROBE}')]`;
  let session: Inspector.Session | undefined;
  // A session within the thread answers before `post` returns.
  const ask = <Answer>(method: string, parameters: object): Answer => {
    let answer: unknown;
    session?.post(method, parameters, (_, result) => (answer = result));
    return answer as Answer;
  };
  try {
    Reflect.set(globalThis, key, probe);
    session = new (createRequire(import.meta.url)('node:inspector') as typeof Inspector).Session();
    session.connect();
    const { result } = ask<Inspector.Runtime.EvaluateReturnType>('Runtime.evaluate', {
      expression: `${probeSource}.call`,
    });
    const { internalProperties } = ask<Inspector.Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId: result.objectId,
      ownProperties: true,
    });
    ask('Runtime.callFunctionOn', {
      objectId: internalProperties?.find(({ name }) => name === '[[Scopes]]')?.value?.objectId,
      functionDeclaration: `function () { ${probeSource}.scopes = Array.from(this); }`,
    });
    return probe.scopes.map(({ object }) => object ?? {});
  } catch {
    // Node was built without the inspector, or its permission model forbids it.
    return [];
  } finally {
    session?.disconnect();
    Reflect.deleteProperty(globalThis, key);
  }
}
