// @portable
// The constructors. They are portable so that one inside a sample is called once, if no draw decides its arguments.
import { createDiscrete, createEmpirical, createFamily, createMixture, createTruncated } from './create.js';
import type { ProbabilityDistribution } from './distribution.js';

/**
 * What fixes a family that has two parameters: two percentiles, as in `{ p5: 800, p95: 1200 }`, or the mean and the
 * standard deviation of the values themselves.
 */
export type TwoFigures =
  { [percentile: `p${number}`]: number; median?: number } | { mean: number; sd: number };

/** Every value from `low` to `high` is as likely. The defaults are 0 and 1. */
export function uniform(low?: number, high?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function uniform(parameters: { low?: number; high?: number }): ProbabilityDistribution;
/** The uniform distribution that has these figures. */
export function uniform(figures: TwoFigures): ProbabilityDistribution;
export function uniform(...args: unknown[]): ProbabilityDistribution {
  return createFamily('uniform', args);
}

/** The defaults are 0 and 1. */
export function normal(mean?: number, sd?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function normal(parameters: { mean?: number; sd?: number }): ProbabilityDistribution;
/** The normal distribution that has these figures. */
export function normal(figures: TwoFigures): ProbabilityDistribution;
export function normal(...args: unknown[]): ProbabilityDistribution {
  return createFamily('normal', args);
}

/** `mu` and `sigma` are the mean and standard deviation of the logarithm. The defaults are 0 and 1. */
export function lognormal(mu?: number, sigma?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function lognormal(parameters: { mu?: number; sigma?: number }): ProbabilityDistribution;
/** The lognormal distribution that has these figures. */
export function lognormal(figures: TwoFigures): ProbabilityDistribution;
export function lognormal(...args: unknown[]): ProbabilityDistribution {
  return createFamily('lognormal', args);
}

/** A triangle from `min` to `max`, with its peak at `mode`. */
export function triangular(min: number, mode: number, max: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function triangular(parameters: { min: number; mode: number; max: number }): ProbabilityDistribution;
export function triangular(...args: unknown[]): ProbabilityDistribution {
  return createFamily('triangular', args);
}

/** A beta distribution from `min` to `max`, with the mean (min + shape × mode + max) / (shape + 2). The default shape is 4. */
export function pert(min: number, mode: number, max: number, shape?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function pert(parameters: {
  min: number;
  mode: number;
  max: number;
  shape?: number;
}): ProbabilityDistribution;
export function pert(...args: unknown[]): ProbabilityDistribution {
  return createFamily('pert', args);
}

/** From 0 to 1, with the mean a / (a + b). Both shapes are from 1e-4 to 1e12. */
export function beta(a: number, b: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function beta(parameters: { a: number; b: number }): ProbabilityDistribution;
/** The beta distribution that has these figures. */
export function beta(figures: TwoFigures): ProbabilityDistribution;
export function beta(...args: unknown[]): ProbabilityDistribution {
  return createFamily('beta', args);
}

/** The mean is shape × scale. The shape is from 1e-4 to 1e12, and the default scale is 1. */
export function gamma(shape: number, scale?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function gamma(parameters: { shape: number; scale?: number }): ProbabilityDistribution;
/** The gamma distribution that has these figures. */
export function gamma(figures: TwoFigures): ProbabilityDistribution;
export function gamma(...args: unknown[]): ProbabilityDistribution {
  return createFamily('gamma', args);
}

/** `scale` is the mean: the inverse of the rate. The default is 1. */
export function exponential(scale?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function exponential(parameters: { scale?: number }): ProbabilityDistribution;
export function exponential(...args: unknown[]): ProbabilityDistribution {
  return createFamily('exponential', args);
}

/** A lifetime, which ends by `scale` with a chance of 63%. The default scale is 1. */
export function weibull(shape: number, scale?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function weibull(parameters: { shape: number; scale?: number }): ProbabilityDistribution;
/** The weibull distribution that has these figures. */
export function weibull(figures: TwoFigures): ProbabilityDistribution;
export function weibull(...args: unknown[]): ProbabilityDistribution {
  return createFamily('weibull', args);
}

/** The greatest of many values, such as a year's worst load. `location` is the mode. The defaults are 0 and 1. */
export function gumbel(location?: number, scale?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function gumbel(parameters: { location?: number; scale?: number }): ProbabilityDistribution;
/** The gumbel distribution that has these figures. */
export function gumbel(figures: TwoFigures): ProbabilityDistribution;
export function gumbel(...args: unknown[]): ProbabilityDistribution {
  return createFamily('gumbel', args);
}

/** At least `scale`, and above x with the chance (scale / x) ^ shape. The default scale is 1. */
export function pareto(shape: number, scale?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function pareto(parameters: { shape: number; scale?: number }): ProbabilityDistribution;
/** The pareto distribution that has these figures. */
export function pareto(figures: TwoFigures): ProbabilityDistribution;
export function pareto(...args: unknown[]): ProbabilityDistribution {
  return createFamily('pareto', args);
}

/** Student's t, times `scale`, plus `location`. `df` is from 0.1 to 1e12, and the defaults of the others are 0 and 1. */
export function studentT(df: number, location?: number, scale?: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function studentT(parameters: {
  df: number;
  location?: number;
  scale?: number;
}): ProbabilityDistribution;
/** The t distribution that has these figures. */
export function studentT(df: number, figures: TwoFigures): ProbabilityDistribution;
export function studentT(...args: unknown[]): ProbabilityDistribution {
  return createFamily('studentT', args);
}

/** 1 with probability `p`, and otherwise 0. */
export function bernoulli(p: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function bernoulli(parameters: { p: number }): ProbabilityDistribution;
export function bernoulli(...args: unknown[]): ProbabilityDistribution {
  return createFamily('bernoulli', args);
}

/** A count of events, with the mean `rate`, which is at most 1e15. */
export function poisson(rate: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function poisson(parameters: { rate: number }): ProbabilityDistribution;
export function poisson(...args: unknown[]): ProbabilityDistribution {
  return createFamily('poisson', args);
}

/** The successes in `n` trials, of which there are at most 1e12. */
export function binomial(n: number, p: number): ProbabilityDistribution;
/** The same, with the parameters by name. */
export function binomial(parameters: { n: number; p: number }): ProbabilityDistribution;
/** The binomial distribution that has these figures. */
export function binomial(figures: TwoFigures): ProbabilityDistribution;
export function binomial(...args: unknown[]): ProbabilityDistribution {
  return createFamily('binomial', args);
}

/** One of the values, in proportion to its weight. Without weights, each is as likely. */
export function discrete(values: ArrayLike<number>, weights?: ArrayLike<number>): ProbabilityDistribution;
export function discrete(...args: unknown[]): ProbabilityDistribution {
  return createDiscrete(args);
}

/** One of the data, each as likely. It never gives a value between them or beyond them. */
export function empirical(data: ArrayLike<number>): ProbabilityDistribution;
export function empirical(...args: unknown[]): ProbabilityDistribution {
  return createEmpirical(args);
}

/** The distribution, given that it is from `low` to `high`. Both ends are included, and either may be infinite. */
export function truncate(
  distribution: ProbabilityDistribution,
  low?: number,
  high?: number,
): ProbabilityDistribution;
export function truncate(...args: unknown[]): ProbabilityDistribution {
  return createTruncated(args);
}

/** One of the distributions, chosen in proportion to its weight. A number stands for itself. */
export function mixture(
  distributions: readonly (ProbabilityDistribution | number)[],
  weights?: ArrayLike<number>,
): ProbabilityDistribution;
export function mixture(...args: unknown[]): ProbabilityDistribution {
  return createMixture(args);
}
