// @portable
// The constructors. They are portable so that one inside a sample is called once, if no draw decides its arguments.
import { createDiscrete, createEmpirical, createFamily, createMixture, createTruncated } from './create.js';
import type { ProbabilityDistribution } from './distribution.js';

/**
 * Two figures that fix a distribution in place of its two parameters: any two percentiles, as in
 * `{ p5: 800, p95: 1200 }`, or the mean and standard deviation of its values.
 */
export type TwoFigures =
  | {
      [percentile: `p${number}`]: number;
      /** The median, which is the same as `p50`. */
      median?: number;
    }
  | {
      /** The mean of the values. */
      mean: number;
      /** The standard deviation of the values. */
      sd: number;
    };

/**
 * Makes a uniform distribution, in which every value from `low` (default 0) to `high` (default 1) is as
 * likely. Throws `RangeError` if `low` is above `high`.
 */
export function uniform(low?: number, high?: number): ProbabilityDistribution;
/** Makes a uniform distribution from named parameters, as in `uniform({ low: 2, high: 5 })`. */
export function uniform(parameters: { low?: number; high?: number }): ProbabilityDistribution;
/**
 * Makes a uniform distribution from two percentiles, as in `uniform({ p10: 2, p90: 9 })`, or from the
 * `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function uniform(figures: TwoFigures): ProbabilityDistribution;
export function uniform(...args: unknown[]): ProbabilityDistribution {
  return createFamily('uniform', args);
}

/**
 * Makes a normal distribution with this `mean` (default 0) and standard deviation `sd` (default 1). Throws
 * `RangeError` if `sd` is negative.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { lognormal, normal } from 'ulam/distributions';
 *
 * const shop = defineSimulation({
 *   params: { price: 5 },
 *   inputs: { demand: lognormal({ p5: 800, p95: 1200 }), cost: normal(3, 0.5) },
 *   sample: (rng, { price, demand, cost }) => demand * (price - cost) - 1500,
 * });
 * console.log((await shop.run(100_000, { seed: 1 })).probabilityBelow(0));
 * ```
 */
export function normal(mean?: number, sd?: number): ProbabilityDistribution;
/** Makes a normal distribution from named parameters, as in `normal({ mean: 3, sd: 0.5 })`. */
export function normal(parameters: { mean?: number; sd?: number }): ProbabilityDistribution;
/**
 * Makes a normal distribution from two percentiles, as in `normal({ p5: 80, p95: 120 })`, or from the
 * `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function normal(figures: TwoFigures): ProbabilityDistribution;
export function normal(...args: unknown[]): ProbabilityDistribution {
  return createFamily('normal', args);
}

/**
 * Makes a lognormal distribution: positive values whose logarithm has the mean `mu` (default 0) and
 * standard deviation `sigma` (default 1). Throws `RangeError` if `sigma` is negative.
 */
export function lognormal(mu?: number, sigma?: number): ProbabilityDistribution;
/** Makes a lognormal distribution from named parameters, as in `lognormal({ mu: 7, sigma: 0.5 })`. */
export function lognormal(parameters: { mu?: number; sigma?: number }): ProbabilityDistribution;
/**
 * Makes a lognormal distribution from two percentiles, as in `lognormal({ p5: 800, p95: 1200 })`, or from
 * the `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function lognormal(figures: TwoFigures): ProbabilityDistribution;
export function lognormal(...args: unknown[]): ProbabilityDistribution {
  return createFamily('lognormal', args);
}

/**
 * Makes a triangular distribution from `min` to `max`, whose most likely value is `mode`. Throws
 * `RangeError` unless min ≤ mode ≤ max.
 */
export function triangular(min: number, mode: number, max: number): ProbabilityDistribution;
/** Makes a triangular distribution from named parameters, as in `triangular({ min: 1, mode: 2, max: 6 })`. */
export function triangular(parameters: { min: number; mode: number; max: number }): ProbabilityDistribution;
export function triangular(...args: unknown[]): ProbabilityDistribution {
  return createFamily('triangular', args);
}

/**
 * Makes a PERT distribution: a smooth curve from `min` to `max`, whose most likely value is `mode`. Its
 * mean is (min + shape × mode + max) / (shape + 2), and `shape` defaults to 4. Throws `RangeError` unless
 * min ≤ mode ≤ max.
 */
export function pert(min: number, mode: number, max: number, shape?: number): ProbabilityDistribution;
/** Makes a PERT distribution from named parameters, as in `pert({ min: 1, mode: 2, max: 6 })`. */
export function pert(parameters: {
  min: number;
  mode: number;
  max: number;
  shape?: number;
}): ProbabilityDistribution;
export function pert(...args: unknown[]): ProbabilityDistribution {
  return createFamily('pert', args);
}

/**
 * Makes a beta distribution, for a share from 0 to 1. Its mean is a / (a + b). Throws `RangeError` unless
 * both shapes are from 1e-4 to 1e12.
 */
export function beta(a: number, b: number): ProbabilityDistribution;
/** Makes a beta distribution from named parameters, as in `beta({ a: 2, b: 5 })`. */
export function beta(parameters: { a: number; b: number }): ProbabilityDistribution;
/**
 * Makes a beta distribution from two percentiles, as in `beta({ p10: 0.1, p90: 0.4 })`, or from the
 * `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function beta(figures: TwoFigures): ProbabilityDistribution;
export function beta(...args: unknown[]): ProbabilityDistribution {
  return createFamily('beta', args);
}

/**
 * Makes a gamma distribution, for a positive amount such as a waiting time. Its mean is `shape` × `scale`,
 * and `scale` defaults to 1. Throws `RangeError` unless `shape` is from 1e-4 to 1e12.
 */
export function gamma(shape: number, scale?: number): ProbabilityDistribution;
/** Makes a gamma distribution from named parameters, as in `gamma({ shape: 2, scale: 3 })`. */
export function gamma(parameters: { shape: number; scale?: number }): ProbabilityDistribution;
/**
 * Makes a gamma distribution from two percentiles, as in `gamma({ p10: 2, p90: 9 })`, or from the
 * `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function gamma(figures: TwoFigures): ProbabilityDistribution;
export function gamma(...args: unknown[]): ProbabilityDistribution {
  return createFamily('gamma', args);
}

/**
 * Makes an exponential distribution, for the time between random events. Its mean is `scale` (default 1),
 * which is 1 / rate. Throws `RangeError` if `scale` is negative.
 */
export function exponential(scale?: number): ProbabilityDistribution;
/** Makes an exponential distribution from named parameters, as in `exponential({ scale: 3 })`. */
export function exponential(parameters: { scale?: number }): ProbabilityDistribution;
export function exponential(...args: unknown[]): ProbabilityDistribution {
  return createFamily('exponential', args);
}

/**
 * Makes a Weibull distribution, for a lifetime that ends by `scale` (default 1) with a chance of 63%.
 * Throws `RangeError` unless `shape` is above 0.
 */
export function weibull(shape: number, scale?: number): ProbabilityDistribution;
/** Makes a Weibull distribution from named parameters, as in `weibull({ shape: 2, scale: 10 })`. */
export function weibull(parameters: { shape: number; scale?: number }): ProbabilityDistribution;
/**
 * Makes a Weibull distribution from two percentiles, as in `weibull({ p10: 2, p90: 9 })`, or from the
 * `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function weibull(figures: TwoFigures): ProbabilityDistribution;
export function weibull(...args: unknown[]): ProbabilityDistribution {
  return createFamily('weibull', args);
}

/**
 * Makes a Gumbel distribution, for the greatest of many values, such as a year's worst load. Its mode is
 * `location` (default 0), and `scale` (default 1) sets its width. Throws `RangeError` if `scale` is
 * negative.
 */
export function gumbel(location?: number, scale?: number): ProbabilityDistribution;
/** Makes a Gumbel distribution from named parameters, as in `gumbel({ location: 50, scale: 8 })`. */
export function gumbel(parameters: { location?: number; scale?: number }): ProbabilityDistribution;
/**
 * Makes a Gumbel distribution from two percentiles, as in `gumbel({ p50: 50, p99: 90 })`, or from the
 * `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function gumbel(figures: TwoFigures): ProbabilityDistribution;
export function gumbel(...args: unknown[]): ProbabilityDistribution {
  return createFamily('gumbel', args);
}

/**
 * Makes a Pareto distribution, which has a heavy tail. A value is at least `scale` (default 1), and above x
 * with the chance (scale / x) ^ shape. Throws `RangeError` unless `shape` is above 0.
 */
export function pareto(shape: number, scale?: number): ProbabilityDistribution;
/** Makes a Pareto distribution from named parameters, as in `pareto({ shape: 3, scale: 100 })`. */
export function pareto(parameters: { shape: number; scale?: number }): ProbabilityDistribution;
/**
 * Makes a Pareto distribution from two percentiles, as in `pareto({ p50: 2, p99: 20 })`, or from the
 * `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function pareto(figures: TwoFigures): ProbabilityDistribution;
export function pareto(...args: unknown[]): ProbabilityDistribution {
  return createFamily('pareto', args);
}

/**
 * Makes a Student's t distribution: a bell with heavy tails, times `scale` (default 1), plus `location`
 * (default 0). Throws `RangeError` unless the degrees of freedom `df` are from 0.1 to 1e12.
 */
export function studentT(df: number, location?: number, scale?: number): ProbabilityDistribution;
/** Makes a Student's t distribution from named parameters, as in `studentT({ df: 5, scale: 2 })`. */
export function studentT(parameters: {
  df: number;
  location?: number;
  scale?: number;
}): ProbabilityDistribution;
/**
 * Makes a Student's t distribution from two percentiles, as in `studentT(5, { p5: -3, p95: 3 })`, or from
 * the `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function studentT(df: number, figures: TwoFigures): ProbabilityDistribution;
export function studentT(...args: unknown[]): ProbabilityDistribution {
  return createFamily('studentT', args);
}

/**
 * Makes a Bernoulli distribution: 1 with probability `p`, and otherwise 0. Throws `RangeError` unless `p`
 * is from 0 to 1.
 */
export function bernoulli(p: number): ProbabilityDistribution;
/** Makes a Bernoulli distribution from named parameters, as in `bernoulli({ p: 0.1 })`. */
export function bernoulli(parameters: { p: number }): ProbabilityDistribution;
export function bernoulli(...args: unknown[]): ProbabilityDistribution {
  return createFamily('bernoulli', args);
}

/**
 * Makes a Poisson distribution: a count of events, whose mean is `rate`. Throws `RangeError` unless `rate`
 * is from 0 to 1e15.
 */
export function poisson(rate: number): ProbabilityDistribution;
/** Makes a Poisson distribution from named parameters, as in `poisson({ rate: 3 })`. */
export function poisson(parameters: { rate: number }): ProbabilityDistribution;
export function poisson(...args: unknown[]): ProbabilityDistribution {
  return createFamily('poisson', args);
}

/**
 * Makes a binomial distribution: the number of successes in `n` trials that each succeed with probability
 * `p`. Throws `RangeError` unless `n` is an integer from 0 to 1e12, and `p` is from 0 to 1.
 */
export function binomial(n: number, p: number): ProbabilityDistribution;
/** Makes a binomial distribution from named parameters, as in `binomial({ n: 20, p: 0.3 })`. */
export function binomial(parameters: { n: number; p: number }): ProbabilityDistribution;
/**
 * Makes a binomial distribution from two percentiles, as in `binomial({ p10: 3, p90: 9 })`, or from the
 * `{ mean, sd }` of its values. Throws `RangeError` if none fits them.
 */
export function binomial(figures: TwoFigures): ProbabilityDistribution;
export function binomial(...args: unknown[]): ProbabilityDistribution {
  return createFamily('binomial', args);
}

/**
 * Makes a distribution that gives one of `values`, in proportion to its weight. Without `weights`, each is
 * as likely. Throws `RangeError` for over 1e6 distinct values, or for weights that are negative or all 0.
 */
export function discrete(values: ArrayLike<number>, weights?: ArrayLike<number>): ProbabilityDistribution;
export function discrete(...args: unknown[]): ProbabilityDistribution {
  return createDiscrete(args);
}

/**
 * Makes a distribution that gives one of your data, each as likely. It never gives a value between them or
 * beyond them. Throws `RangeError` for over 1e6 distinct values, or one that is not finite.
 */
export function empirical(data: ArrayLike<number>): ProbabilityDistribution;
export function empirical(...args: unknown[]): ProbabilityDistribution {
  return createEmpirical(args);
}

/**
 * Makes the part of a distribution from `low` (default -Infinity) to `high` (default Infinity), with both
 * ends included. Throws `RangeError` if the distribution has no probability there.
 */
export function truncate(
  distribution: ProbabilityDistribution,
  low?: number,
  high?: number,
): ProbabilityDistribution;
export function truncate(...args: unknown[]): ProbabilityDistribution {
  return createTruncated(args);
}

/**
 * Makes a distribution that draws from one of several, chosen in proportion to `weights`, which are equal
 * by default. A number stands for itself, as in `mixture([0, lognormal(9, 1)], [0.95, 0.05])`. Throws
 * `RangeError` for weights that are negative or all 0.
 */
export function mixture(
  distributions: readonly (ProbabilityDistribution | number)[],
  weights?: ArrayLike<number>,
): ProbabilityDistribution;
export function mixture(...args: unknown[]): ProbabilityDistribution {
  return createMixture(args);
}
