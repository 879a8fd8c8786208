// How well a law fits data.
import { chiSquareTails } from '../../math/chi-square.js';
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { fromLower } from '../../math/tails.js';
import { type Law, logPdfAt, spacingAt, tailsAt } from '../laws/law.js';
import { logMassOf } from '../laws/log-mass.js';
import { type Tally, average } from './estimators.js';

/** The chi-square test needs about this many values in each bin. */
const LEAST_EXPECTED = 5;

/** Whole numbers are taken as rounded, so that a density and a count's probability can be compared. */
export function meanLogLikelihood(law: Law, data: Tally): number {
  const isRounded = data.isWhole && !law.atoms;
  return average(data, (x) => (isRounded ? logMassOf(law, x - 0.5, x + 0.5) : logPdfAt(law, x)));
}

/** Kolmogorov's: the widest gap between the two distribution functions. */
export function distanceOf(law: Law, { values, shares, isWhole }: Tally): number {
  let [widest, below] = [0, 0];
  values.forEach((x, i) => {
    const before = tailsAt(law, x - (isWhole ? 0.5 : spacingAt(x))).lower;
    const after = tailsAt(law, x + (isWhole ? 0.5 : 0)).lower;
    widest = Math.max(widest, Math.abs(before - below), Math.abs(after - (below += shares[i])));
  });
  return widest;
}

/**
 * Of Pearson's test on 2 n^0.4 bins that are about equally likely (Moore, 1986), less a degree of freedom for each fitted
 * parameter. Kolmogorov's tables would not allow for those. NaN if too few bins are left.
 */
export function pValueOf(
  law: Law,
  { values, shares, isWhole }: Tally,
  n: number,
  parameterCount: number,
): number {
  const wanted = Math.floor(Math.min(2 * exp(0.4 * log(n)), n / LEAST_EXPECTED));
  let [statistic, bins, below, next] = [0, 0, 0, 0];
  for (let bin = 1; bin <= wanted; bin++) {
    const quantile = bin < wanted ? law.quantile(fromLower(bin / wanted)) : Infinity;
    const edge = isWhole ? Math.round(quantile) + 0.5 : quantile;
    const { lower, upper } = tailsAt(law, edge);
    if (bin < wanted && n * Math.min(lower - below, upper) < 0.99 * LEAST_EXPECTED) continue;
    let miss = below - lower;
    for (; values[next] <= edge; next++) miss += shares[next];
    statistic += (n * miss * miss) / (lower - below);
    [bins, below] = [bins + 1, lower];
  }
  const df = bins - 1 - parameterCount;
  return df >= 1 ? chiSquareTails(statistic, df).upper : NaN;
}
