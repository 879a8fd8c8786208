// Moments of a density that is known, and distances between two.
import { log } from '../../math/log.js';
import { checkNumber, describe } from '../../support/check.js';
import { Axis, type Domain } from '../bases/axis.js';
import { type Basis, checkBasis } from '../bases/basis.js';
import type { Density } from './density.js';
import { integrate } from './integrate.js';

/** A density from {@link fitDensity}, or a function that returns the density at x. */
export type DensityLike = Density | ((x: number) => number);

function pdfOf(name: string, density: DensityLike): (x: number) => number {
  if (typeof density === 'function') {
    return (x) => {
      const value = density(x);
      return Number.isFinite(value) && value >= 0 ? value : checkNumber(`${name}(${x})`, value, { min: 0 });
    };
  }
  if (typeof density?.pdf === 'function') return density.pdf;
  throw new TypeError(`${name} must be a function or a fitted density; got ${describe(density)}.`);
}

/**
 * Returns the moments of a known density: the integral over the domain of each of the basis's functions
 * times the density. The first is the domain's probability.
 */
export function exactMoments(basis: Basis, density: DensityLike): number[] {
  const [checked, pdf] = [checkBasis('basis', basis), pdfOf('density', density)];
  const moments = integrate(checked.axis, basis.size, (x, t, out) => {
    checked.fill(t, out);
    for (let k = 0, height = pdf(x); k < out.length; k++) out[k] *= height;
  });
  return [...moments];
}

/**
 * Returns the covariance matrix of the basis's functions at one sample of a known density, given that the
 * sample is in the domain.
 */
export function exactCovariance(basis: Basis, density: DensityLike): number[][] {
  const [checked, pdf] = [checkBasis('basis', basis), pdfOf('density', density)];
  const [mass] = integrate(checked.axis, 1, (x, _, out) => (out[0] = pdf(x)));
  checkNumber("The density's integral over the domain", mass, { above: 0 });
  const mean = exactMoments(basis, density).map((moment) => moment / mass);
  const values = new Float64Array(basis.size);
  const indexOf = (i: number, j: number): number => (i * (i + 1)) / 2 + j;
  const products = integrate(checked.axis, indexOf(basis.size, 0), (x, t, out) => {
    checked.fill(t, values);
    for (let i = 0, at = 0, height = pdf(x) / mass; i < values.length; i++) {
      values[i] -= mean[i];
      for (let j = 0; j <= i; j++) out[at++] = height * values[i] * values[j];
    }
  });
  return mean.map((_, i) => mean.map((_, j) => products[indexOf(Math.max(i, j), Math.min(i, j))]));
}

/** The given domain, or else one that covers the fitted densities. */
function axisFor(densities: DensityLike[], given: Domain | undefined): Axis {
  const bases = densities.flatMap((density) => (typeof density === 'function' ? [] : [density.basis]));
  const ends = bases.flatMap(({ domain }) => domain);
  if (given === undefined && ends.length === 0)
    throw new TypeError('domain must be [low, high] when neither density is a fitted one; got undefined.');
  const axis = new Axis(given ?? [Math.min(...ends), Math.max(...ends)], false);
  return axis.low > 0 && bases.some((basis) => basis.log) ? new Axis([axis.low, axis.high], true) : axis;
}

/**
 * Returns the Kullback-Leibler divergence of `q` from `p`, as ∫ p log(p / q) - p + q. That is never
 * negative, even if the domain cuts off some of either. `domain` defaults to that of the fitted densities.
 * Without either, it throws `TypeError`.
 */
export function klDivergence(p: DensityLike, q: DensityLike, domain?: Domain): number {
  const [pdfP, pdfQ] = [pdfOf('p', p), pdfOf('q', q)];
  let isInfinite = false;
  // The second integral sets the scale of the tolerance, since the first may be all rounding.
  const [divergence] = integrate(axisFor([p, q], domain), 2, (x, _, out) => {
    const [heightP, heightQ] = [pdfP(x), pdfQ(x)];
    const logQ = typeof q === 'function' ? log(heightQ) : q.logPdf(x);
    isInfinite ||= heightP > 0 && logQ === -Infinity;
    out[0] = (heightP > 0 && logQ > -Infinity ? heightP * (log(heightP) - logQ) : 0) + (heightQ - heightP);
    out[1] = heightP + heightQ;
  });
  return isInfinite ? Infinity : Math.max(0, divergence);
}

/**
 * Returns the L2 distance between two densities: the square root of ∫ (p - q)². `domain` defaults to that
 * of the fitted densities. Without either, it throws `TypeError`.
 */
export function l2Distance(p: DensityLike, q: DensityLike, domain?: Domain): number {
  const [pdfP, pdfQ] = [pdfOf('p', p), pdfOf('q', q)];
  const [squares] = integrate(axisFor([p, q], domain), 2, (x, _, out) => {
    const [heightP, heightQ] = [pdfP(x), pdfQ(x)];
    out[0] = (heightP - heightQ) * (heightP - heightQ);
    out[1] = heightP * heightP + heightQ * heightQ;
  });
  return Math.sqrt(squares);
}
