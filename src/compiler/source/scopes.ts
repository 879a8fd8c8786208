// The values of a function's outer names, as the engine shows them.
import { type Inspection, askNow, inspect } from './inspector.js';
import { outerNames } from './names.js';
import { type HostFunction, parseSource } from './parse.js';

export type Values = Map<string, unknown>;

/** What build and coverage tools add. The compiler knows the first, and has a remedy for the others. */
const TOOL_NAME = /^(__name$|cov_\w+$|__cov)/;

/** The host's own globals that a script could not be told from by their attributes. */
const HOST_GLOBAL =
  /^(global(This)?|self|window|process|Deno|require|module|exports|fetch|crypto|performance|navigator|console|structuredClone|atob|btoa|queueMicrotask|(set|clear)(Timeout|Interval|Immediate))$/;

export function namesIn(fn: HostFunction): string[] {
  const source = parseSource(fn);
  return source ? [...outerNames(source.node).mentioned.keys()].filter((name) => !TOOL_NAME.test(name)) : [];
}

/** Keeps only what the function names. */
export function valuesIn({ scopes }: Inspection, fn: HostFunction): Values {
  const values: Values = new Map();
  for (const name of namesIn(fn)) {
    const scope = scopes.find((each) => Object.hasOwn(each, name));
    const property = scope && Object.getOwnPropertyDescriptor(scope, name);
    if (!property || !('value' in property)) continue;
    // A script's `var` and functions are enumerable globals, and the language's own are not.
    if (scope !== scopes.at(-1) || (property.enumerable && !HOST_GLOBAL.test(name)))
      values.set(name, property.value);
  }
  return values;
}

/** Undefined where the engine does not answer at once. */
export function readScopes(fn: HostFunction): Values | undefined {
  const inspection = namesIn(fn).length > 0 ? askNow(inspect(fn)) : undefined;
  return inspection && valuesIn(inspection, fn);
}
