// What the tests of multilevel runs share.
import { defineMultilevel } from 'ulam/mlmc';
import { average } from '../support/numbers.js';

/** Black-Scholes, for spot and strike 100, rate 0.05, volatility 0.2 and one year. */
export const CALL = 10.450583572185565;

/** All of a result that a seed fixes. */
export function numbersOf({ components, cost, failures, levels }) {
  return { components, cost, failures, levels: levels.map((level) => ({ ...level, seconds: 0 })) };
}

/** A level's differences are normal, with the given means and variances. Its cost is given too. */
export function ladderModel(rungs) {
  const below = (index) => rungs.slice(0, index).reduce((sum, { mean = 0 }) => sum + mean, 0);
  return defineMultilevel({
    levels: rungs.map(({ mean = 0, variance, cost }, index) => ({
      mean,
      variance,
      cost,
      below: below(index),
    })),
    cost: ({ fine }) => fine.cost,
    sample: (rng, _, { fine }) => ({
      fine: fine.below + rng.normal(fine.mean, Math.sqrt(fine.variance)),
      coarse: fine.below,
    }),
  });
}

/** One level's values of a single number. */
export function valuesOf(quantity, level, side = 'fine') {
  return [...quantity.chunks(level)].flatMap((pair) => [...pair[side][0]]);
}

export function varianceOf(values) {
  const mean = average(values);
  return (average(values.map((value) => (value - mean) ** 2)) * values.length) / (values.length - 1);
}
