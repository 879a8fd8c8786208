// The families of distributions: their parameters, and the law that those give.
import { exp } from '../math/exp.js';
import type { Bounds } from '../support/check.js';
import { binomialLaw, poissonLaw } from './laws/counts.js';
import {
  exponentialLaw,
  gumbelLaw,
  lognormalLaw,
  normalLaw,
  paretoLaw,
  triangularLaw,
  uniformLaw,
  weibullLaw,
} from './laws/formulas.js';
import type { Law } from './laws/law.js';
import { pointsLaw } from './laws/points.js';
import { betaLaw, gammaLaw, studentLaw } from './laws/special.js';

export interface Family {
  /** In the order of the arguments. */
  parameters: Record<string, Bounds & { fallback?: number }>;
  /** Parameters that must not fall from one to the next. */
  rising?: string[];
  law(...values: number[]): Law;
}

/** The incomplete gamma and beta functions keep the digits that a table needs within these. */
export const SHAPE = { min: 1e-4, max: 1e12 };
const SCALE = { min: 0, fallback: 1 };
const LOCATION = { fallback: 0 };
const PROBABILITY = { min: 0, max: 1 };
const THREE_POINT = { min: {}, mode: {}, max: {} };

const always = (x: number): Law => pointsLaw([x]);

function pertLaw(min: number, mode: number, max: number, shape: number): Law {
  const range = max - min;
  return betaLaw(1 + (shape * (mode - min)) / range, 1 + (shape * (max - mode)) / range, min, max);
}

export const FAMILIES = {
  uniform: {
    parameters: { low: LOCATION, high: { fallback: 1 } },
    rising: ['low', 'high'],
    law: (low, high) => (low < high ? uniformLaw(low, high) : always(low)),
  },
  normal: {
    parameters: { mean: LOCATION, sd: SCALE },
    law: (mean, sd) => (sd > 0 ? normalLaw(mean, sd) : always(mean)),
  },
  lognormal: {
    // Beyond ±700, nearly every draw is 0 or infinite. Such a mu is most likely a mean, given by mistake.
    parameters: { mu: { min: -700, max: 700, fallback: 0 }, sigma: SCALE },
    law: (mu, sigma) => (sigma > 0 ? lognormalLaw(mu, sigma) : always(exp(mu))),
  },
  triangular: {
    parameters: THREE_POINT,
    rising: ['min', 'mode', 'max'],
    law: (min, mode, max) => (min < max ? triangularLaw(min, mode, max) : always(min)),
  },
  pert: {
    parameters: { ...THREE_POINT, shape: { min: 0, max: SHAPE.max, fallback: 4 } },
    rising: ['min', 'mode', 'max'],
    law: (min, mode, max, shape) => (min < max ? pertLaw(min, mode, max, shape) : always(min)),
  },
  beta: { parameters: { a: SHAPE, b: SHAPE }, law: (a, b) => betaLaw(a, b) },
  gamma: {
    parameters: { shape: SHAPE, scale: SCALE },
    law: (shape, scale) => (scale > 0 ? gammaLaw(shape, scale) : always(0)),
  },
  exponential: {
    parameters: { scale: SCALE },
    law: (scale) => (scale > 0 ? exponentialLaw(scale) : always(0)),
  },
  weibull: {
    parameters: { shape: { above: 0 }, scale: SCALE },
    law: (shape, scale) => (scale > 0 ? weibullLaw(shape, scale) : always(0)),
  },
  gumbel: {
    parameters: { location: LOCATION, scale: SCALE },
    law: (location, scale) => (scale > 0 ? gumbelLaw(location, scale) : always(location)),
  },
  pareto: { parameters: { shape: { above: 0 }, scale: { above: 0, fallback: 1 } }, law: paretoLaw },
  studentT: {
    // With fewer degrees of freedom, the far quantiles overflow.
    parameters: { df: { min: 0.1, max: SHAPE.max }, location: LOCATION, scale: SCALE },
    law: (df, location, scale) => (scale > 0 ? studentLaw(df, location, scale) : always(location)),
  },
  bernoulli: { parameters: { p: PROBABILITY }, law: (p) => pointsLaw([0, 1], [1 - p, p]) },
  poisson: {
    parameters: { rate: { min: 0, max: 1e15 } },
    law: (rate) => (rate > 0 ? poissonLaw(rate) : always(0)),
  },
  binomial: {
    parameters: { n: { integer: true, min: 0, max: SHAPE.max }, p: PROBABILITY },
    law: (n, p) => (n > 0 && p > 0 && p < 1 ? binomialLaw(n, p) : always(n * p)),
  },
} satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;
