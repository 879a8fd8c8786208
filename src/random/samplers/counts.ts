// @portable
// Poisson and binomial counts. Each takes two main words: one fine uniform to invert a small mean, or two
// uniforms for Hörmann's (1993) transformed rejection, PTRS and BTRS.
import { LOG_SQRT_2PI } from '../../math/constants.js';
import { exp } from '../../math/exp.js';
import { STIRLING_FROM, stirlingRemainder } from '../../math/gamma.js';
import { log } from '../../math/log.js';
import { log1p } from '../../math/near-zero.js';
import type { Rng } from '../rng.js';

/** The least mean for which the rejection methods hold. */
const REJECTION_FROM = 10;
/** Four lanes search sooner than they reject, up to here. The mass of 0 must be above NEGLIGIBLE_MASS. */
const POISSON_REJECTION_FROM = 32;
/** The rounded masses may sum to less than the largest uniform, so the search also ends at a mass this small. */
const NEGLIGIBLE_MASS = 1e-17;
/** log k! - k log k + k, for k below STIRLING_FROM. */
const SMALL_EXCESS = [
  0, 1, 1.3068528194400546, 1.4959226032237258, 1.6328763858683832, 1.7403021806115442, 1.828694396641771,
  1.9037903176782212, 1.9690705693065629, 2.0268062840554952,
];

/** log k! - k log k + k. */
function factorialExcess(k: number): number {
  return k < STIRLING_FROM ? SMALL_EXCESS[k] : LOG_SQRT_2PI + 0.5 * log(k) + stirlingRemainder(k);
}

/** In the form of Loader (2000), which keeps its digits at any mean. */
function logPoissonMass(k: number, mean: number): number {
  return k - mean - (k > 0 ? k * log1p((k - mean) / mean) : 0) - factorialExcess(k);
}

/** The mass of 0 is `first`, and each next mass is the last times (a - b k) / (k + 1). */
export function invertSmall(rng: Rng, first: number, a: number, b: number): number {
  let u = rng.standardUniform64();
  let mass = first;
  let count = 0;
  // `k` is the same in every SIMD lane that is still searching, so they share its division.
  for (let k = 0; u > mass && mass > NEGLIGIBLE_MASS; k++) {
    u -= mass;
    mass *= (a - b * k) / (k + 1);
    count++;
  }
  return count;
}

export function poissonCount(rng: Rng, rate: number): number {
  if (rate < POISSON_REJECTION_FROM) return invertSmall(rng, exp(-rate), rate, 0);
  const b = 0.931 + 2.53 * Math.sqrt(rate);
  const a = -0.059 + 0.02483 * b;
  const whole = Math.floor(rate);
  let u = rng.standardUniform() - 0.5;
  let v = rng.standardUniform();
  for (;;) {
    const edge = 0.5 - Math.abs(u);
    const k = whole + Math.floor(((2 * a) / edge + b) * u + (rate - whole + 0.43));
    if (edge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return k;
    const hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
    if (k >= 0 && log(v * hat) <= logPoissonMass(k, rate)) return k;
    u = rng.sideRandom() - 0.5;
    v = rng.sideRandom();
  }
}

/** Up to a constant: a binomial is two independent Poisson counts, given their sum. */
function logBinomialMass(k: number, n: number, p: number): number {
  return logPoissonMass(k, n * p) + logPoissonMass(n - k, n - n * p);
}

/** For p up to 1/2. */
export function rareSuccesses(rng: Rng, n: number, p: number): number {
  const mean = n * p;
  const odds = p / (1 - p);
  if (mean < REJECTION_FROM) {
    return Math.min(n, invertSmall(rng, exp(n * log1p(-p)), n * odds, odds));
  }
  const spread = Math.sqrt(mean * (1 - p));
  const b = 1.15 + 2.53 * spread;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const whole = Math.floor(mean);
  let u = rng.standardUniform() - 0.5;
  let v = rng.standardUniform();
  for (;;) {
    const edge = 0.5 - Math.abs(u);
    const k = whole + Math.floor(((2 * a) / edge + b) * u + (mean - whole + 0.5));
    if (edge >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    if (k >= 0 && k <= n) {
      const hat = ((2.83 + 5.1 / b) * spread) / (a / (edge * edge) + b);
      if (log(v * hat) <= logBinomialMass(k, n, p) - logBinomialMass(Math.floor((n + 1) * p), n, p)) return k;
    }
    u = rng.sideRandom() - 0.5;
    v = rng.sideRandom();
  }
}

export function binomialCount(rng: Rng, n: number, p: number): number {
  const count = rareSuccesses(rng, n, p > 0.5 ? 1 - p : p);
  return p > 0.5 ? n - count : count;
}
