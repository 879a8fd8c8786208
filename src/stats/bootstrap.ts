import { normalCdf } from '../math/normal-cdf.js';
import { normalQuantile } from '../math/normal-quantile.js';
import type { Key } from '../random/seed.js';
import type { Steps } from '../support/steps.js';
import type { BootstrapOptions } from './context.js';
import { Dataset } from './dataset.js';
import { type Moments, unitOf } from './moments.js';
import { resampleMeans } from './resample.js';

/** Efron's (1987) bias-corrected and accelerated level. `means` are centred on the sample mean. */
function bcaLevel(level: number, means: Dataset, { count, m2, m3 }: Moments): number {
  // Resamples that tie with the mean count half, or discrete data would look biased. Such ties are only
  // equal up to the rounding of their sums.
  const rounding = (1e-9 * Math.sqrt(m2)) / count;
  const below = (means.countBelow(-rounding, false) + means.countBelow(rounding, true)) / 2;
  const bias = normalQuantile(Math.min(Math.max(below / means.size, 1e-12), 1 - 1e-12));
  const acceleration = m3 / (6 * m2 * Math.sqrt(m2));
  const z = bias + normalQuantile(level);
  // Past its pole the formula would wrap round to the other tail.
  return normalCdf(bias + z / Math.max(0, 1 - acceleration * z));
}

/** The ends of a bootstrap interval for the mean of `values`, which `data` describes. */
export function* bootstrapInterval(
  data: Dataset,
  values: Float64Array,
  { method, resamples }: Required<BootstrapOptions>,
  confidence: number,
  key: Key,
): Steps<number[]> {
  const { moments, mean } = data;
  if (!data.isFinite) return [NaN, NaN];
  if (moments.min === moments.max) return [mean, mean];
  const unit = unitOf(moments);
  const centre = (value: number): number => value / unit - moments.pivot - moments.offset;
  const means = yield* Dataset.of(yield* resampleMeans(values, centre, key, resamples), 'propagate');
  const levels = [(1 - confidence) / 2, (1 + confidence) / 2];
  const adjusted = method === 'bca' ? levels.map((level) => bcaLevel(level, means, moments)) : levels;
  const ends = yield* means.percentiles(adjusted.map((level) => 100 * level));
  return ends.map((end) => mean + end * unit);
}
