// @portable
// Lets a built-in's `singleSimulation` be called with only some of its parameters.
import type { Bridging } from './shocks.js';

/** What a `prepare` may add. */
const DERIVED = ['isBridged', 'policy', 'factor'];
/** A sample can do without these, so parameters that lack only them count as complete. */
const OPTIONAL = ['antithetic', 'calibrationPaths', 'rebate', 'pastFixings', 'pastExtreme'];

type Values = Record<string, unknown>;

function filledIn(defaults: Values, given: Values, settled: string[]): Values {
  const names = Object.keys(defaults);
  const params = { ...given };
  let isPartial = false;
  for (const name of settled) {
    params[name] = given[name] ?? defaults[name];
    if (given[name] === undefined && !OPTIONAL.includes(name)) isPartial = true;
  }
  // A default must not stand in for a parameter that was only misspelt.
  for (const name of isPartial ? Object.keys(given) : [])
    if (!names.includes(name) && !DERIVED.includes(name))
      throw new TypeError(`Unknown parameter "${name}" in params. Allowed: ${names.join(', ')}.`);
  return { ...defaults, ...params };
}

/** `model` is undefined if the method was called as a plain function. */
export function withDefaults<Params extends object>(
  model: { defaults: object } | undefined,
  given: Partial<Params> = {},
): Params {
  // A run's parameters have been through `prepare`, and are not searched for each sample.
  if ((given as Bridging).isBridged !== undefined) return given as Params;
  const defaults = (model?.defaults ?? {}) as Values;
  // Some parameters have no default. Leaving them out also keeps the loops short enough for the compiler to unroll.
  const settled = Object.keys(defaults).filter((name) => defaults[name] !== undefined);
  for (const name of settled)
    if ((given as Values)[name] === undefined) return filledIn(defaults, given, settled) as Params;
  return given as Params;
}
