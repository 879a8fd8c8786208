import { betaTails } from './beta.js';
import { normalQuantile } from './normal-quantile.js';
import { polynomial } from './polynomial.js';

/** Above this, four terms of Abramowitz and Stegun's 26.7.5 are more exact than the beta function. */
const EXPANSION_FROM = 1e4;

function expandFromNormal(z: number, df: number): number {
  const w = z * z;
  const terms = [
    polynomial(w, [79, 776, 1482, -1920, -945]) / 92160,
    polynomial(w, [3, 19, 17, -15]) / 384,
    polynomial(w, [5, 16, 3]) / 96,
    (w + 1) / 4,
    1,
  ];
  return z * polynomial(1 / df, terms);
}

/** The inverse CDF of Student's t, for df ≥ 1 and p from 1e-100 up to 1. */
export function tQuantile(p: number, df: number): number {
  if (p > 0.5) return -tQuantile(1 - p, df);
  const z = normalQuantile(p);
  if (z === 0 || df > EXPANSION_FROM) return expandFromNormal(z, df);
  const isBeyond = (t: number): boolean => {
    const [outer, inner] = [df / (df + t * t), (t * t) / (df + t * t)];
    // Comparing the smaller of the two probabilities keeps its relative precision.
    if (p < 0.25) return betaTails(outer, inner, df / 2, 0.5).lower < 2 * p;
    return betaTails(inner, outer, 0.5, df / 2).lower > 1 - 2 * p;
  };
  // The quantile lies between the normal's and the Cauchy's, which is below 1 / p.
  for (let low = -z, high = 1 / p; ;) {
    const middle = Math.sqrt(low * high);
    if (middle <= low || middle >= high) return -middle;
    if (isBeyond(middle)) high = middle;
    else low = middle;
  }
}
