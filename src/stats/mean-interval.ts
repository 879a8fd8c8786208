// The interval for a mean: the usual one where that is sound, and a wider one where a sound one is known.
import { cbrt } from '../math/power.js';
import { autoCrit } from './critical-values.js';
import { type Estimate, HIDDEN_JUMP, criticalValue } from './estimator.js';
import { countEvents, hasFewEvents, isProbability } from './events.js';
import { type MetricInput, effectiveSize, estimatedMean, safeSize, standardError } from './metric-input.js';
import { skewOf } from './moments.js';
import type { Interval } from './percentile-interval.js';
import { shareInterval } from './share-interval.js';

/** The confidence interval of a mean, as in `result.stats.ciMean`. */
export interface MeanInterval extends Interval<'z' | 't' | 'clopper-pearson'> {
  /** The standard error of the mean. */
  se: number;
  /**
   * The critical value. With the methods `'z'` and `'t'`, the ends are this many times `se` from the mean.
   */
  crit: number;
}

type Ends = Pick<Interval, 'low' | 'high'>;

/** A run with a tolerance has at least this many at its first check, so an interval that met it is never widened. */
const FEW_HYPERCUBES = 32;
/** If strata cut the standard error by this factor, most of what remains comes from the outermost stratum. */
const STRONG_STRATA = 3;
/** For the usual long tails, what lies beyond a high percentile is this much more skewed than the whole. */
const EXTRA_SKEW = 0.7;
const [MIN_SKEW, MAX_SKEW] = [1, 4];
/** The rounding error of a mean, as a share of the largest sample. */
const ROUNDING = 1e-14;

/** The outermost stratum of a skewed output is skewed too, but a few hypercubes seldom show that. */
export function withLikelySkew({ data, reduction }: MetricInput, estimate: Estimate): Estimate {
  const { stdError, df } = estimate;
  const skew = Math.abs(skewOf(data.moments));
  const isHidden =
    reduction?.design.sampling === 'latin-hypercube' &&
    df + 1 < FEW_HYPERCUBES &&
    skew > MIN_SKEW &&
    data.std(1) > STRONG_STRATA * stdError * Math.sqrt(data.size);
  return isHidden
    ? { ...estimate, skew: Math.max(Math.abs(estimate.skew), Math.min(skew + EXTRA_SKEW, MAX_SKEW)) }
    : estimate;
}

/** Undefined unless the output is a probability that may need a special interval. */
export function eventsIn(input: MetricInput): number | undefined {
  return input.context.ciMethod === 'auto' && isProbability(input) ? countEvents(input.data) : undefined;
}

const withinZeroAndOne = (low: number, high: number): Ends => ({
  low: Math.min(1, Math.max(0, low)),
  high: Math.min(1, Math.max(0, high)),
});

/** The Clopper-Pearson interval for few events. It is widened to hold the estimate, which a control may have moved. */
function exactEnds(input: MetricInput): Ends | undefined {
  const [events, { size }] = [eventsIn(input), input.data];
  if (events === undefined || !hasFewEvents(events, size)) return undefined;
  const [low, high] = shareInterval(events / size, safeSize(input), input.context.confidence);
  const mean = estimatedMean(input);
  return withinZeroAndOne(Math.min(low, mean), Math.max(high, mean));
}

/** The ends of another interval for the mean. For a probability they stay within 0 and 1, and take in the exact ones. */
export function allowingForEvents(input: MetricInput, low: number, high: number): Ends {
  if (eventsIn(input) === undefined) return { low, high };
  const exact = exactEnds(input) ?? { low, high };
  return withinZeroAndOne(Math.min(low, exact.low), Math.max(high, exact.high));
}

/** The least half-width, for when pairs or a control cancel all the variance that the samples show. */
function leastReach(input: MetricInput, crit: number): number {
  const { data, reduction, context } = input;
  const { min, max } = data.moments;
  if (reduction?.estimate.support !== 0 || context.ciMethod !== 'auto' || !(min < max)) return 0;
  return eventsIn(input) === undefined ? ROUNDING * Math.max(-min, max) : (crit * HIDDEN_JUMP) / data.size;
}

export function meanInterval(input: MetricInput): MeanInterval {
  const { context, reduction } = input;
  const { confidence, ciMethod } = context;
  const [mean, se] = [estimatedMean(input), standardError(input)];
  const { crit, method } = reduction
    ? criticalValue(reduction.design, withLikelySkew(input, reduction.estimate), context)
    : autoCrit(confidence, effectiveSize(input), ciMethod);
  const exact = exactEnds(input);
  if (exact) return { confidence, method: 'clopper-pearson', ...exact, se, crit };
  const reach = Math.max(crit * se, leastReach(input, crit));
  return { confidence, method, ...allowingForEvents(input, mean - reach, mean + reach), se, crit };
}

/**
 * Hall's (1992) interval, which takes the skewness out of the t statistic by a cubic. It reaches further on the side
 * of the long tail, and is here never shorter than the usual one on the other.
 */
export function skewedEnds(
  { mean, stdError, df, skew }: Omit<Estimate, 'support' | 'coefficient'>,
  crit: number,
): Ends {
  const a = skew / (3 * Math.sqrt(df + 1));
  const invert = (t: number): number => (Math.abs(a) < 1e-8 ? t : (cbrt(1 + 3 * a * (t - a / 2)) - 1) / a);
  return {
    low: mean - stdError * Math.max(crit, invert(crit)),
    high: mean + stdError * Math.max(crit, -invert(-crit)),
  };
}
