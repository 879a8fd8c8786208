// Whether an output's error bar can be trusted. docs/reference/error-bars.md gives the rules.
import { isStratified } from '../random/stream.js';
import type { Steps } from '../support/steps.js';
import { tCrit } from './critical-values.js';
import { FEW_STRATIFIED_UNITS, leastWorth } from './estimator.js';
import { FEW_EVENTS, countEvents, hasFewEvents, isProbability } from './events.js';
import { eventsIn, meanInterval, skewedEnds } from './mean-interval.js';
import { type MetricInput, effectiveSize, estimatedMean, safeSize, standardError } from './metric-input.js';
import { type Moments, skewOf, supportOf } from './moments.js';
import { shareInterval } from './share-interval.js';
import { type TailShape, tailShape } from './tail-shape.js';

export type Doubt =
  /** `chance` is an upper bound on the probability of any other value. */
  | { kind: 'constant'; value: number; chance: number; isEvent: boolean }
  | { kind: 'few events'; events: number }
  | { kind: 'few samples'; size: number }
  | { kind: 'control'; support: number }
  | { kind: 'cancelled' }
  | ({ kind: 'heavy tail' } & TailShape)
  /** `growth` is the factor by which the run should grow. */
  | { kind: 'few outliers'; support: number; growth: number }
  | { kind: 'skew'; skew: number; growth: number; low: number; high: number }
  | Contradiction;

export interface Contradiction {
  kind: 'contradiction';
  mean: number;
  exactMean: number;
  sigmas: number;
}

/** Below this, no sample can show that it is not skewed. */
const FEW_SAMPLES = 30;
/** The least `supportOf` to trust. It is a third of the samples for normal data, and a ninth for exponential data. */
const [MIN_SUPPORT, MIN_SUPPORT_SHARE] = [30, 1 / 6];
/** A tail is fitted only if the kurtosis is above this, and few samples or units carry the variance. */
const [HIGH_KURTOSIS, AMPLE_SUPPORT, AMPLE_UNITS] = [12, 300, 50];
/**
 * Pareto shapes. Above 0.5 the variance is infinite. With strata, most of the error comes from the tail, so a lighter
 * tail already does harm.
 */
const [HEAVY_TAIL, HEAVY_STRATIFIED_TAIL] = [0.5, 0.15];
/** About 4 standard errors: one run in 16,000 is that far off by chance. */
const CONTRADICTION = 1 - 6e-5;
/** The relative rounding error of a mean whose samples took many steps. */
const ROUNDING = 1e-9;

/**
 * Sugden, Smith and Jones (2000) find that a 95% interval covers 94% from 28 + 25 γ² samples, where γ is the skewness.
 * A run whose interval misses the mean also understates γ, so `margin` multiplies γ².
 */
const sizeForSkew = (skew: number, margin: number): number => 28 + 25 * margin * skew * skew;

function fewOutliers(support: number, size: number, margin = 1): Doubt | undefined {
  const isFew = support < margin * Math.min(MIN_SUPPORT, MIN_SUPPORT_SHARE * size);
  return isFew
    ? { kind: 'few outliers', support, growth: (3 * MIN_SUPPORT) / Math.max(1, support) }
    : undefined;
}

function strongSkew(input: MetricInput, skew: number, size: number, margin: number): Doubt | undefined {
  if (size >= sizeForSkew(skew, margin)) return undefined;
  const { se, crit } = meanInterval(input);
  const ends = skewedEnds({ mean: estimatedMean(input), stdError: se, df: size - 1, skew }, crit);
  return { kind: 'skew', skew, growth: (2 * sizeForSkew(skew, margin)) / size, ...ends };
}

function* heavyTail({ data, reduction }: MetricInput): Steps<Doubt | undefined> {
  const support = supportOf(data.moments);
  const restsOnStrata =
    reduction && isStratified(reduction.design.sampling) && reduction.estimate.support < AMPLE_UNITS;
  if (data.size < HIGH_KURTOSIS * support || (support >= AMPLE_SUPPORT && !restsOnStrata)) return undefined;
  const tail = yield* tailShape(data);
  if (!tail) return undefined;
  const isHeavy =
    tail.shape > HEAVY_TAIL || (restsOnStrata && tail.shape - tail.stdError > HEAVY_STRATIFIED_TAIL);
  return isHeavy ? { kind: 'heavy tail', ...tail } : undefined;
}

/** Pairs or a control may cancel all but a few samples' share of the variance. */
function doubtAboutUnits(input: MetricInput): Doubt | undefined {
  const { design, estimate } = input.reduction ?? {};
  if (!design || !estimate || estimate.support === 0) return undefined;
  const { support, skew, df } = estimate;
  // The interval already allows for the units' skewness, so the rules are looser.
  if (!isStratified(design.sampling))
    return fewOutliers(support, df + 1, 1 / 3) ?? strongSkew(input, skew, df + 1, 0.5);
  const isFew = design.controlMean !== undefined && support < FEW_STRATIFIED_UNITS && df >= FEW_SAMPLES;
  return isFew ? { kind: 'few outliers', support, growth: MIN_SUPPORT / support } : undefined;
}

/** An output may match its control in every sample so far, yet differ in a rare outcome, such as reaching a cap. */
function cancelledByControl({ reduction, exactMean }: MetricInput): Doubt | undefined {
  const isCancelled = reduction?.design.controlMean !== undefined && reduction.estimate.support === 0;
  return isCancelled && exactMean === undefined ? { kind: 'cancelled' } : undefined;
}

function doubtAboutConstant(input: MetricInput): Doubt | undefined {
  const { data, context, exactMean } = input;
  const value = data.moments.min;
  if (exactMean !== undefined && Math.abs(value - exactMean) <= ROUNDING * Math.abs(exactMean))
    return undefined;
  const isEvent = eventsIn(input) !== undefined;
  if (isEvent && input.isEvent) return undefined;
  const [, chance] = shareInterval(0, safeSize(input), context.confidence);
  return { kind: 'constant', value, chance, isEvent };
}

function hasErrorBar({ data, reduction, context }: MetricInput): boolean {
  const df = reduction?.estimate.df ?? Math.min(data.size - context.ddof, (context.ess ?? data.size) - 1);
  return data.isFinite && data.size >= 2 && df >= 1;
}

/** The chief reason to distrust the error bar, if there is one. `control` describes the control's samples. */
export function* doubtAbout(input: MetricInput, control?: Moments): Steps<Doubt | undefined> {
  if (!hasErrorBar(input)) return undefined;
  const { data, context, reduction } = input;
  if (data.moments.min === data.moments.max) return doubtAboutConstant(input);
  const events = isProbability(input) ? countEvents(data) : undefined;
  if (events !== undefined && hasFewEvents(events, data.size))
    return context.ciMethod === 'auto' ? undefined : { kind: 'few events', events };
  const size = effectiveSize(input);
  if (size < FEW_SAMPLES) return { kind: 'few samples', size };
  const isCorrected = control && reduction?.design.controlMean !== undefined && control.min < control.max;
  if (isCorrected && supportOf(control) < Math.min(FEW_EVENTS, MIN_SUPPORT_SHARE * size))
    return { kind: 'control', support: supportOf(control) };
  if (events !== undefined) return isCorrected ? doubtAboutUnits(input) : undefined;
  const worth = (size / data.size) * (size < AMPLE_SUPPORT ? leastWorth(reduction?.design.sampling) : 1);
  return (
    (yield* heavyTail(input)) ??
    fewOutliers(supportOf(data.moments) * worth, size) ??
    strongSkew(input, skewOf(data.moments), size, 2) ??
    doubtAboutUnits(input) ??
    cancelledByControl(input)
  );
}

/** Whether the estimate is too far from `exactMean` for chance. `rounding` is a share of that mean. */
export function contradictionIn(input: MetricInput, rounding = ROUNDING): Contradiction | undefined {
  const { exactMean, data, context, reduction } = input;
  if (exactMean === undefined || !hasErrorBar(input)) return undefined;
  const [mean, stdError] = [estimatedMean(input), standardError(input)];
  const slack = rounding * (Math.abs(exactMean) + data.std(0));
  const gap = Math.abs(mean - exactMean) - slack;
  // Most runs are settled here, without the cost of a quantile.
  if (gap <= 4 * stdError) return undefined;
  const { low, high } = meanInterval({
    ...input,
    context: { ...context, confidence: CONTRADICTION, ciMethod: 'auto' },
  });
  const df = reduction?.estimate.df ?? effectiveSize(input) - 1;
  if ((exactMean >= low && exactMean <= high) || gap <= tCrit(CONTRADICTION, df) * stdError) return undefined;
  return { kind: 'contradiction', mean, exactMean, sigmas: Math.abs(mean - exactMean) / stdError };
}
