/**
 * Distributions for uncertain inputs, and fits to data. For Node, Deno and browsers.
 * @module
 */
export type { DistributionSummary, ProbabilityDistribution } from './distribution.js';
export {
  type TwoFigures,
  bernoulli,
  beta,
  binomial,
  discrete,
  empirical,
  exponential,
  gamma,
  gumbel,
  lognormal,
  mixture,
  normal,
  pareto,
  pert,
  poisson,
  studentT,
  triangular,
  truncate,
  uniform,
  weibull,
} from './families.js';
export { type Fit, type FitOptions, type Fits, type FittedFamily, fit } from './fit/fit.js';
export { CorrelationError } from './inputs/correlations.js';
