import { ask, loadInspector } from './inspector.js';
import type { Subject } from './outer-values.js';
import type { HostFunction } from './parse.js';
import { explore } from './reach.js';
import { type Values, readScopes } from './scopes.js';
import { readScripts } from './scripts.js';

/** The compiler is synchronous. Where the inspector is not, as in Deno, all scopes are read beforehand. */
export async function readScopesAhead(subject: Subject, params: object): Promise<Subject['scopes']> {
  if ((await loadInspector()) !== 'later') return undefined;
  const scopes = new Map<HostFunction, Values>();
  for (const { code } of explore({ ...subject, scopes }, params)) {
    const values = code && (await ask(readScopes(code)));
    if (values) scopes.set(code, values);
  }
  const dialogue = readScripts([...scopes.keys()]);
  if (dialogue) await ask(dialogue);
  return scopes;
}
