// A model's defaults are its schema: they give the allowed names, and the type of each value.
import { checkKeys, describe, isList, isRecord } from '../../support/check.js';
import { type InputOwner, type RunInputs, jointOf } from './inputs.js';

/**
 * The run option `params`: new values for any of the parameters. A nested record may be given in part, but
 * an array is replaced whole.
 */
export type ParamOverrides<Params> = {
  [Name in keyof Params]?: Params[Name] extends ArrayLike<unknown> | ((...args: never) => unknown)
    ? Params[Name]
    : Params[Name] extends object
      ? ParamOverrides<Params[Name]>
      : Params[Name];
};

const MAX_DEPTH = 50;

/** Copies records and arrays, so that later changes to either side cannot reach the other. */
export function copyData<T>(value: T, depth = 0): T {
  if (depth > MAX_DEPTH)
    throw new RangeError(`params must not be circular, or over ${MAX_DEPTH} levels deep.`);
  if (Array.isArray(value)) return Array.from(value, (item) => copyData(item, depth + 1)) as T;
  if (isList(value)) return (value as unknown as Float64Array).slice() as T;
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, copyData(item, depth + 1)]),
  ) as T;
}

function kindOf(value: unknown): string {
  if (isList(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : `a ${typeof value}`;
}

/** Checks `value` against what all the `examples` have in common. */
function checkLike(path: string, value: unknown, examples: unknown[]): void {
  const kinds = new Set(examples.map(kindOf));
  if (kinds.size !== 1 || examples.some((example) => example === null || example === undefined)) return;
  const [kind] = kinds;
  if (kindOf(value) !== kind || value === null)
    throw new TypeError(`${path} must be ${kind}; got ${describe(value)}.`);
  if (Number.isNaN(value) && !examples.some(Number.isNaN))
    throw new RangeError(`${path} must be a number; got NaN.`);
  if (isList(value)) {
    const items = examples.flatMap((example) => Array.from(example as ArrayLike<unknown>).slice(0, 20));
    for (let i = 0; i < value.length; i++) checkLike(`${path}[${i}]`, value[i], items);
  } else if (examples.every(isRecord)) {
    for (const key of Object.keys(examples[0])) {
      const fields = examples.map((example) => example[key]);
      checkLike(`${path}.${key}`, (value as Record<string, unknown>)[key], fields);
    }
  }
}

export function mergeParams<Params extends object>(
  defaults: Params,
  overrides: unknown = {},
  path = 'params',
): Params {
  checkKeys(path, overrides, Object.keys(defaults), 'parameter');
  const merged = Object.entries(defaults).map(([name, fallback]: [string, unknown]) => {
    const given = Object.hasOwn(overrides as object, name)
      ? (overrides as Record<string, unknown>)[name]
      : undefined;
    if (given === undefined) return [name, copyData(fallback)];
    // An empty record stands for one with any keys.
    if (isRecord(fallback) && Object.keys(fallback).length > 0) {
      return [name, mergeParams(fallback, given, `${path}.${name}`)];
    }
    checkLike(`${path}.${name}`, given, [fallback]);
    return [name, copyData(given)];
  });
  return Object.fromEntries(merged) as Params;
}

/** A run's parameters, and its inputs if the model has any. */
export function settleParams(
  model: InputOwner,
  overrides: unknown,
  path?: string,
): { params: object; inputs?: RunInputs } {
  const inputs = jointOf(model)?.forRun(overrides, path);
  return inputs
    ? { params: inputs.params, inputs }
    : { params: mergeParams(model.defaults, overrides, path) };
}
