// Spearman's rank correlation, with its error.
import { GROUP } from '../../random/scramble.js';
import { tCrit } from '../../stats/critical-values.js';
import { dot } from '../../math/linear-algebra.js';
import { type Estimate, around } from '../estimate.js';

/** Each value's rank, as a share less a half. Equal values share one. */
export interface Ranking {
  ranks: Float64Array;
  /** The samples from least to greatest. */
  order: Uint32Array;
}

export function rankingOf(values: Float64Array): Ranking {
  const { length } = values;
  const order = new Uint32Array(length).map((_, i) => i).sort((i, j) => values[i] - values[j]);
  const ranks = new Float64Array(length);
  for (let start = 0, end = 1; start < length; start = end++) {
    while (end < length && values[order[end]] === values[order[start]]) end++;
    for (let i = start; i < end; i++) ranks[order[i]] = (start + end - length) / (2 * length);
  }
  return { ranks, order };
}

/** What each sample adds to the sum of rank × weight by raising the ranks of those above it. */
function liftOf({ ranks, order }: Ranking, weights: Float64Array): Float64Array {
  const { length } = ranks;
  const lift = new Float64Array(length);
  for (let end = length, above = 0; end > 0;) {
    let [start, level] = [end, 0];
    while (start > 0 && ranks[order[start - 1]] === ranks[order[end - 1]]) level += weights[order[--start]];
    for (let i = start; i < end; i++) lift[order[i]] = (above + level / 2) / length;
    [above, end] = [above + level, start];
  }
  return lift;
}

/**
 * For samples of a Sobol run. The error is that of the mean of each sample's influence (Croux and Dehon, 2010), taken over
 * the replicates. It is 0 where either side is constant.
 */
export function rankCorrelation(x: Ranking, y: Ranking, confidence: number): Estimate {
  const [xx, yy, xy] = [dot(x.ranks, x.ranks), dot(y.ranks, y.ranks), dot(x.ranks, y.ranks)];
  if (xx === 0 || yy === 0) return around(0, 0, 0);
  const norm = Math.sqrt(xx * yy);
  const value = xy / norm;
  // The slopes of the correlation in each rank.
  const byX = y.ranks.map((rank, i) => rank / norm - (value * x.ranks[i]) / xx);
  const byY = x.ranks.map((rank, i) => rank / norm - (value * y.ranks[i]) / yy);
  const [liftX, liftY] = [liftOf(x, byX), liftOf(y, byY)];
  const sums = new Float64Array(GROUP);
  for (let i = 0; i < liftX.length; i++)
    sums[i % GROUP] += (x.ranks[i] * byX[i] + y.ranks[i] * byY[i]) / 2 + liftX[i] + liftY[i];
  const mean = sums.reduce((sum, each) => sum + each) / GROUP;
  const spread = sums.reduce((sum, each) => sum + (each - mean) * (each - mean), 0);
  return around(value, Math.sqrt((spread * GROUP) / (GROUP - 1)), tCrit(confidence, GROUP - 1));
}
