// The errors for an argument that a sampler does not take. Each guesses what was meant.
import { describe, isList, isRecord } from '../support/check.js';
import type { Rng } from './rng.js';

export type SamplerName = Exclude<keyof Rng, 'seek' | 'sampleIndex' | `${'side' | 'standard'}${string}`>;

const RANGE = 'For a range, use rng.uniform(low, high) or rng.integer(low, high).';
const SHIFT = 'To shift or scale a draw, add to it or multiply it.';
const BOUNDS = 'To bound a draw, draw again while it is outside, or clamp it with Math.min and Math.max.';

/** Each sampler's parameters, and what other libraries mean by one more. */
const SAMPLERS: Record<SamplerName, [parameters: string, remedy?: string]> = {
  uint32: ['', RANGE],
  random: ['', RANGE],
  random64: ['', RANGE],
  uniform: ['low, high', 'For whole numbers, use rng.integer(low, high).'],
  integer: ['low, high', 'It never gives high, so add 1 to include that. For a step, multiply the draw.'],
  normal: ['mean, sd', BOUNDS],
  normal64: ['mean, sd', BOUNDS],
  bernoulli: ['p', 'To count successes, use rng.binomial(n, p).'],
  choice: [
    'weights',
    'It gives an index. For an item, use rng.pick(items, weights) or rng.sample(items, k).',
  ],
  pick: ['items, weights', 'For distinct items, use rng.sample(items, k).'],
  shuffle: ['array', 'For only some of the items, use rng.sample(items, k).'],
  sample: ['items, k', 'For weights, or to draw with replacement, use rng.pick(items, weights).'],
  exponential: ['scale', SHIFT],
  lognormal: ['mu, sigma', BOUNDS],
  weibull: ['shape, scale', SHIFT],
  gamma: ['shape, scale', SHIFT],
  beta: ['a, b', SHIFT],
  chiSquare: ['df', SHIFT],
  studentT: ['df', SHIFT],
  poisson: ['rate'],
  binomial: ['n, p'],
  triangular: ['min, mode, max'],
  pert: ['min, mode, max, shape'],
  draw: ['distribution'],
  correlatedNormals: ['correlation', 'It gives standard normals. Multiply each by its sd and add its mean.'],
};

function repeating(call: string): string {
  return `For n draws, use Array.from({ length: n }, () => ${call}).`;
}

export function surplusArgument(name: SamplerName, surplus: unknown): TypeError {
  const [parameters, usual] = SAMPLERS[name];
  const call = `rng.${name}(${parameters})`;
  const count = parameters === '' ? 0 : parameters.split(',').length;
  const wrapping = `As a callback it is also given an index, so wrap it, as in (x) => rng.${name}(x${count > 1 ? ', …' : ''}).`;
  const isBounds = isRecord(surplus) && ['min', 'max', 'low', 'high'].some((key) => key in surplus);
  let remedies = [isBounds && count > 0 ? BOUNDS : usual];
  if (count === 1 && surplus === 0) remedies = [wrapping];
  else if (count === 2 && name !== 'sample' && isList(surplus)) remedies = [wrapping];
  else if (Number.isInteger(surplus) && (surplus as number) > 1 && name !== 'shuffle')
    remedies[count > 0 ? 'unshift' : 'push'](repeating(call));
  const takes = count === 0 ? 'no arguments' : `at most ${count} argument${count > 1 ? 's' : ''}`;
  const problem = `${call} takes ${takes}; got ${count > 0 ? 'one more, ' : ''}${describe(surplus)}.`;
  return new TypeError([problem, remedies.filter(Boolean).join(' ') || 'Leave it out.'].join(' '));
}

/** For `Array.from({ length }, rng.normal)` and the like. */
export function indexAsArgument(name: SamplerName): TypeError {
  const second = SAMPLERS[name][0].split(', ')[1];
  return new TypeError(
    `As a callback of Array.from, rng.${name} would take the index as its ${second}. ${repeating(`rng.${name}()`)}`,
  );
}
