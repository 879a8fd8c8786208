import { ask, inspect, loadInspector } from './inspector.js';
import type { HostFunction } from './parse.js';
import { reachableCode } from './reach.js';
import { type Values, namesIn, valuesIn } from './scopes.js';
import type { Subject } from './uses.js';

/** The compiler cannot wait. So where the engine answers later, all that it may ask for is read beforehand. */
export async function readScopesAhead(subject: Subject, params: object): Promise<Subject['scopes']> {
  if ((await loadInspector()) !== 'later') return undefined;
  const scopes = new Map<HostFunction, Values>();
  for (const fn of reachableCode({ ...subject, scopes }, params)) {
    const inspection = namesIn(fn).length > 0 ? await ask(inspect(fn)) : undefined;
    if (inspection) scopes.set(fn, valuesIn(inspection, fn));
  }
  return scopes;
}
