// Checks a constructor's arguments, and makes its distribution.
import { checkNumber, describe, isList, isRecord, checkPoint } from '../support/check.js';
import { formatNumber } from '../support/text.js';
import { FAMILIES, type Family, type FamilyName } from './catalogue.js';
import { ProbabilityDistribution } from './distribution.js';
import { mixedLaw } from './laws/mixed.js';
import { pointsLaw } from './laws/points.js';
import { truncateLaw } from './laws/truncated.js';
import { MATCHERS, matchParameters, percentOf } from './matching.js';
import { checkDistribution } from './questions.js';

/** A longer list is shown by its length. */
const MAX_SHOWN = 8;

function show(value: unknown): string {
  if (typeof value === 'number') return formatNumber(value).replaceAll(',', '');
  if (isRecord(value))
    return `{ ${Object.entries(value)
      .map(([key, item]) => `${key}: ${show(item)}`)
      .join(', ')} }`;
  if (!isList(value)) return String(value);
  return value.length > MAX_SHOWN
    ? `${formatNumber(value.length)} values`
    : `[${Array.from(value, show).join(', ')}]`;
}

function callText(family: string, args: unknown[]): string {
  return `${family}(${args
    .filter((arg) => arg !== undefined)
    .map(show)
    .join(', ')})`;
}

function refuseSurplus(family: string, names: string[], args: unknown[]): void {
  if (args.slice(names.length).every((arg) => arg === undefined)) return;
  const remedy = family === 'truncate' ? '' : ' To bound it, use truncate(distribution, low, high).';
  throw new TypeError(`${family}(${names.join(', ')}) takes no more arguments; got ${args.length}.${remedy}`);
}

/** For a last argument that is a record: of parameters, of two percentiles, or of a mean and an sd. */
function fromRecord(name: FamilyName, given: Record<string, unknown>, before: unknown[]): unknown[] {
  const { parameters }: Family = FAMILIES[name];
  const names = Object.keys(parameters).slice(before.length);
  const keys = Object.keys(given);
  const isMatched = MATCHERS[name] !== undefined && names.length === 2;
  const isPair = keys.every((key) => percentOf(key) !== undefined) || ('mean' in given && 'sd' in given);
  const isNamed = keys.length > 0 && keys.every((key) => names.includes(key));
  if (isNamed) return [...before, ...names.map((key) => given[key])];
  if (isMatched && isPair && keys.length === 2) {
    const fixed = Object.entries(parameters).slice(0, before.length);
    const checked = fixed.map(([key, bounds], i) => checkNumber(`${name}'s ${key}`, before[i], bounds));
    return matchParameters(name, given, checked);
  }
  const others = isMatched
    ? `, ${name === 'normal' ? '' : '{ mean, sd }, '}or two percentiles as in { p5: 1, p95: 9 }`
    : '';
  const hint =
    name === 'studentT' && !isMatched ? ' For percentiles, write studentT(df, { p5: 1, p95: 9 }).' : '';
  throw new TypeError(`${name} takes { ${names.join(', ')} }${others}; got { ${keys.join(', ')} }.${hint}`);
}

export function createFamily(name: FamilyName, args: unknown[]): ProbabilityDistribution {
  const family: Family = FAMILIES[name];
  const last = args.at(-1);
  refuseSurplus(name, Object.keys(family.parameters), args);
  const given = isRecord(last) ? fromRecord(name, last, args.slice(0, -1)) : args;
  const parameters = Object.fromEntries(
    Object.entries(family.parameters).map(([key, bounds], i) => [
      key,
      checkNumber(`${name}'s ${key}`, given[i] === undefined ? bounds.fallback : given[i], bounds),
    ]),
  );
  const rising = family.rising?.map((key) => parameters[key]) ?? [0];
  if (rising.some((value, i) => value < rising[i - 1]) || rising.at(-1)! - rising[0] === Infinity)
    throw new RangeError(
      `${name} needs ${family.rising?.join(' ≤ ')}, within a finite range; got ${rising.join(', ')}.`,
    );
  const law = family.law(...Object.values(parameters));
  return new ProbabilityDistribution({ family: name, parameters }, callText(name, args), law);
}

/** A frozen copy. */
export function checkNumbers(name: string, values: unknown, min?: number): readonly number[] {
  if (!isList(values) || values.length === 0)
    throw new TypeError(
      `${name} must be an array with a number in it; got ${isList(values) ? 'an empty one' : describe(values)}.`,
    );
  return Object.freeze(Array.from(values, (value, i) => checkNumber(`${name}[${i}]`, value, { min })));
}

function checkWeights(family: string, weights: unknown, count: number): readonly number[] {
  const checked = checkNumbers(`${family}'s weights`, weights ?? new Array(count).fill(1), 0);
  if (checked.length !== count)
    throw new RangeError(
      `${family} needs one weight for each of its ${count} choices; got ${checked.length}.`,
    );
  const total = checked.reduce((sum, weight) => sum + weight);
  checkNumber(`The sum of ${family}'s weights`, total, { above: 0 });
  return checked;
}

export function createDiscrete(args: unknown[]): ProbabilityDistribution {
  refuseSurplus('discrete', ['values', 'weights'], args);
  if (isList(args[0]) && typeof args[0][0] === 'string')
    throw new TypeError(
      "discrete's values must be numbers. For text, draw an index, or use rng.pick(items, weights).",
    );
  const values = checkNumbers("discrete's values", args[0]);
  const weights = checkWeights('discrete', args[1], values.length);
  const summary = { family: 'discrete', parameters: { values, weights } };
  return new ProbabilityDistribution(summary, callText('discrete', args), pointsLaw(values, weights));
}

export function createEmpirical(args: unknown[]): ProbabilityDistribution {
  refuseSurplus('empirical', ['data'], args);
  const data = checkNumbers("empirical's data", args[0]);
  const summary = { family: 'empirical', parameters: { data } };
  return new ProbabilityDistribution(summary, callText('empirical', args), pointsLaw(data));
}

export function createTruncated(args: unknown[]): ProbabilityDistribution {
  refuseSurplus('truncate', ['distribution', 'low', 'high'], args);
  const distribution = checkDistribution("truncate's first argument", args[0]);

  const [from = -Infinity, to = Infinity] = args.slice(1);
  const [low, high] = [checkPoint("truncate's low", from), checkPoint("truncate's high", to)];
  if (low > high) throw new RangeError(`truncate needs low ≤ high; got ${low} and ${high}.`);
  const kept = truncateLaw(distribution.law, low, high);
  if (!kept)
    throw new RangeError(
      `${distribution} has no probability from ${low} to ${high}, so it cannot be truncated there.`,
    );
  const summary = { family: 'truncate', parameters: { distribution, low, high } };
  return new ProbabilityDistribution(summary, callText('truncate', [distribution, low, high]), kept.law);
}

export function createMixture(args: unknown[]): ProbabilityDistribution {
  refuseSurplus('mixture', ['distributions', 'weights'], args);
  const [given] = args;
  if (!isList(given) || given.length === 0)
    throw new TypeError(
      `mixture needs an array of distributions, and then one of weights; got ${describe(given)}.`,
    );
  const laws = Array.from(given, (part, i) =>
    typeof part === 'number'
      ? pointsLaw([checkNumber(`mixture's distributions[${i}]`, part)])
      : checkDistribution(`mixture's distributions[${i}]`, part).law,
  );
  const weights = checkWeights('mixture', args[1], laws.length);
  const law = mixedLaw(
    laws.filter((_, i) => weights[i] > 0),
    weights.filter((weight) => weight > 0),
  );
  const summary = {
    family: 'mixture',
    parameters: { distributions: Object.freeze(Array.from(given)), weights },
  };
  return new ProbabilityDistribution(summary, callText('mixture', args), law);
}
