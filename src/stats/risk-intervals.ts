// Intervals for probabilities, value at risk and expected shortfall.
import { finish } from '../support/steps.js';
import { formatNumber } from '../support/text.js';
import { checkConfidence, tCrit } from './critical-values.js';
import { Dataset } from './dataset.js';
import { describeDoubt } from './describe-doubt.js';
import { FEW_EVENTS } from './events.js';
import { skewedEnds } from './mean-interval.js';
import { type Origin, effectiveSize, safeSize } from './metric-input.js';
import { skewOf } from './moments.js';
import { type Interval, percentileIntervals } from './percentile-interval.js';
import { type RiskOptions, expectedShortfallOf, probabilityOf, resolveRisk, valueAtRiskOf } from './risk.js';
import { shareInterval } from './share-interval.js';
import { tailShape } from './tail-shape.js';

/** An estimate with its confidence interval. An end is infinite where the samples cannot bound it. */
export interface EstimateInterval<Method extends string = string> extends Interval<Method> {
  /** The estimate. */
  value: number;
  /** Why the estimate or its interval is doubtful. Empty if there is no reason. */
  warnings: string[];
}

/** A value at risk is one sample of the tail, and a shortfall the mean of them all. */
const [FEW_FOR_EDGE, FEW_FOR_MEAN] = [10, FEW_EVENTS];

const NOTHING_BEYOND =
  'No sample is worse than the value at risk, so the interval holds only if no worse outcome is possible.';

/** Warns if the tail, which is this `share` of the samples, holds fewer than `least`. */
function thinTail(origin: Origin, share: number, least: number): string[] {
  const { data, nulls } = origin;
  const size = effectiveSize(origin);
  const held = Number((size * share).toPrecision(9));
  if (held >= least || size === 0) return [];
  const total = `${formatNumber(size)} ${size < data.size ? 'effective ' : ''}samples`;
  if (held === 0) return [`The tail holds none of the ${total}, so the estimate is rough. Run more samples.`];
  const count = held < 1 ? 'less than one' : `only ${formatNumber(held, 2)}`;
  const needed = Number((((3 * least) / held) * (data.size + (nulls?.count ?? 0))).toPrecision(1));
  return [
    `The tail holds ${count} of the ${total}, so the estimate is rough. Run ${formatNumber(needed)} samples or more.`,
  ];
}

export function probabilityIntervalOf(
  origin: Origin,
  side: 'below' | 'above',
  threshold: number,
  confidence = 0.95,
): EstimateInterval<'clopper-pearson'> {
  checkConfidence(confidence);
  const { data } = origin;
  const value = probabilityOf(data, side, threshold);
  const common = { value, confidence, method: 'clopper-pearson' as const };
  if (Number.isNaN(value)) return { ...common, low: NaN, high: NaN, warnings: [] };
  // A streamed count is exact beyond the extremes, and otherwise off by at most one bin.
  const slack = threshold < data.moments.min || threshold > data.moments.max ? 0 : data.rankError;
  const [low] = shareInterval(Math.max(0, value - slack), safeSize(origin), confidence);
  const [, high] = shareInterval(Math.min(1, value + slack), safeSize(origin), confidence);
  return { ...common, low, high, warnings: thinTail(origin, Math.min(value, 1 - value), FEW_FOR_EDGE) };
}

export function valueAtRiskIntervalOf(
  origin: Origin,
  options: RiskOptions = {},
  confidence = 0.95,
): EstimateInterval<'order-statistics'> {
  const { confidence: level, tail, baseline } = resolveRisk(options);
  const percent = tail === 'lower' ? 100 - 100 * level : 100 * level;
  const [{ low, high, ...rest }] = finish(
    percentileIntervals(origin, [percent], checkConfidence(confidence)),
  );
  return {
    value: valueAtRiskOf(origin.data, options),
    ...rest,
    ...(tail === 'lower'
      ? { low: baseline - high, high: baseline - low }
      : { low: low - baseline, high: high - baseline }),
    warnings: thinTail(origin, 1 - level, FEW_FOR_EDGE),
  };
}

/**
 * The shortfall is the value at risk plus the mean excess over it, divided by the tail's share. To first order only
 * that mean has an error (Manistre and Hancock, 2005). Excesses are skewed, so the interval is Hall's.
 */
export function expectedShortfallIntervalOf(
  origin: Origin,
  options: RiskOptions = {},
  confidence = 0.95,
): EstimateInterval<'hall'> {
  const { data } = origin;
  const { confidence: level, tail, baseline } = resolveRisk(options);
  const value = expectedShortfallOf(data, options);
  const edge = valueAtRiskIntervalOf(origin, options, confidence);
  const common = { value, confidence, method: 'hall' as const };
  const warnings = thinTail(origin, 1 - level, FEW_FOR_MEAN);
  if (!Number.isFinite(value)) return { ...common, low: NaN, high: NaN, warnings };
  const sign = tail === 'lower' ? -1 : 1;
  const beyond = (data.values as Float64Array).map((x) => Math.max(0, sign * (x - baseline) - edge.value));
  const excesses = finish(Dataset.of(beyond, 'propagate'));
  const count = data.size - excesses.countBelow(0, true);
  const df = Math.max(1, effectiveSize(origin) - 1);
  const estimate = {
    mean: value,
    // Strata are ignored: their error would come from the outermost one alone, and be too skewed for this interval.
    stdError: excesses.std(1) / Math.sqrt(safeSize(origin)) / (1 - level),
    df,
    skew: skewOf(excesses.moments),
  };
  const ends = skewedEnds(estimate, tCrit(confidence, Math.max(1, Math.min(df, count - 1))));
  // With ties at the value at risk, as where most outcomes are no loss, the tail's mean rests on the few beyond them.
  if (warnings.length === 0)
    warnings.push(...(count > 0 ? thinTail(origin, count / data.size, FEW_FOR_MEAN - 1) : [NOTHING_BEYOND]));
  const fit = warnings.length === 0 ? finish(tailShape(excesses)) : undefined;
  if (fit && fit.shape > 0.5)
    warnings.push(describeDoubt({ kind: 'heavy tail', ...fit }, 'the loss', data.size));
  // A shortfall is at least its value at risk.
  return {
    ...common,
    low: ends.low > edge.low ? ends.low : edge.low,
    high: ends.high > edge.high ? ends.high : edge.high,
    warnings,
  };
}
