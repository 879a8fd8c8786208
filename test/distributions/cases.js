import { readFileSync } from 'node:fs';
import * as families from 'ulam/distributions';

/** JSON has no infinities, so the file holds them as text. */
export const reference = JSON.parse(
  readFileSync(new URL('../reference/distributions.json', import.meta.url), 'utf8'),
  (_, value) => (['Infinity', '-Infinity', 'NaN'].includes(value) ? Number(value) : value),
);

/** From `['truncate', ['normal', 0, 1], 0, 2]` and the like. */
export function build(call) {
  if (!Array.isArray(call)) return call;
  return typeof call[0] === 'string' ? families[call[0]](...call.slice(1).map(build)) : call.map(build);
}

export const CASES = reference.cases.map((each) => [each.call.flat(3).join(' '), each]);
