// The script that holds a function, as the engine was given it.
import { type Dialogue, askNow } from './inspector.js';
import type { HostFunction } from './parse.js';
import { type FunctionLocation, locations, readScopes } from './scopes.js';

export interface Script {
  url: string;
  text: string;
  startLine: number;
  sourceMapURL?: string;
}

const scripts = /* @__PURE__ */ new Map<string, Script | undefined>();

export function locationOf(fn: HostFunction): FunctionLocation | undefined {
  if (!locations.has(fn)) askNow(readScopes(fn));
  return locations.get(fn);
}

/** The debugger takes about 30 ms to start the first time, so it is asked only for scripts that are new. */
export function readScripts(functions: HostFunction[]): Dialogue<void> | undefined {
  const ids = new Set(functions.flatMap((fn) => locationOf(fn)?.scriptId ?? []));
  const wanted = [...ids].filter((id) => !scripts.has(id));
  if (wanted.length === 0) return undefined;
  return function* (session) {
    const parsed = new Map<string, Script>();
    session.on('Debugger.scriptParsed', ({ params }: { params: Script & FunctionLocation }) =>
      parsed.set(params.scriptId, params),
    );
    yield ['Debugger.enable'];
    for (const scriptId of wanted) {
      const { scriptSource: text = '' } = yield ['Debugger.getScriptSource', { scriptId }];
      const script = parsed.get(scriptId);
      scripts.set(scriptId, script && { ...script, text });
    }
    yield ['Debugger.disable'];
  };
}

export function scriptOf(fn: HostFunction): Script | undefined {
  const dialogue = readScripts([fn]);
  if (dialogue) askNow(dialogue);
  return scripts.get(locationOf(fn)?.scriptId ?? '');
}

/** The address of the installed file of ulam that holds this function. Undefined in a bundle of the user's. */
export function libraryFileOf(fn: HostFunction): string | undefined {
  const url = scriptOf(fn)?.url;
  return url && /[\\/]dist[\\/]([a-z]+-)?library\.c?js$/.test(url) ? url : undefined;
}

/** The same for the main entry point alone, which can be told without the debugger. */
export function mainLibraryFileOf(fn: HostFunction): string | undefined {
  const id = locationOf(fn)?.scriptId;
  return id !== undefined && id === locationOf(scriptOf)?.scriptId ? libraryFileOf(fn) : undefined;
}

/** True for a function under node_modules, unless it shares a script with the model's own. */
export function isOfPackage(fn: HostFunction, model: HostFunction): boolean {
  if (locationOf(fn)?.scriptId === locationOf(model)?.scriptId) return false;
  return /[\\/]node_modules[\\/]/.test(scriptOf(fn)?.url ?? '');
}
