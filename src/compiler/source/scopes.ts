// The values of a function's outer names, as the engine shows them.
import { type Dialogue, hiddenParts } from './inspector.js';
import { outerNames } from './names.js';
import { type HostFunction, parseSource } from './parse.js';

export type Values = Map<string, unknown>;

/** Lines count from 0. */
export interface FunctionLocation {
  scriptId: string;
  lineNumber: number;
}

/** What build and coverage tools add. The compiler knows the first, and has a remedy for the others. */
const TOOL_NAME = /^(__name$|cov_\w+$|__cov)/;

/** The host's globals. They are listed by name since many are enumerable, and so look like a script's own globals. */
export const HOST_GLOBAL =
  /^(global(This)?|self|window|document|process|Deno|fetch|crypto|performance|navigator|console|structuredClone|atob|btoa|queueMicrotask|(set|clear)(Timeout|Interval|Immediate))$/;

export const locations = /* @__PURE__ */ new WeakMap<object, FunctionLocation>();

export function namesIn(fn: HostFunction): string[] {
  const source = parseSource(fn);
  return source ? [...outerNames(source.node).mentioned.keys()].filter((name) => !TOOL_NAME.test(name)) : [];
}

/** Keeps only what the function names, and notes where it is. Undefined if the engine shows no scopes. */
export function readScopes(fn: HostFunction): Dialogue<Values | undefined> {
  return function* (session) {
    const parts = new Map(yield* hiddenParts(fn, /^\[\[(Scopes|FunctionLocation)/)(session));
    const location = parts.get('[[FunctionLocation]]') as FunctionLocation | undefined;
    if (location) locations.set(fn, location);
    // From the innermost to the global object.
    const scopes = Array.from(
      (parts.get('[[Scopes]]') ?? []) as { object: object }[],
      ({ object }) => object,
    );
    if (scopes.length === 0) return undefined;
    const values: Values = new Map();
    for (const name of namesIn(fn)) {
      const scope = scopes.find((each) => Object.hasOwn(each, name));
      const property = scope && Object.getOwnPropertyDescriptor(scope, name);
      if (!property || !('value' in property)) continue;
      if (scope !== scopes.at(-1) || (property.enumerable && !HOST_GLOBAL.test(name)))
        values.set(name, property.value);
    }
    return values;
  };
}
