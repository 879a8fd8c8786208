// The chance of passing each value, and the axes that suit it.
import type { OutputResult } from '../core/result/output-result.js';
import { exp } from '../math/exp.js';
import { log } from '../math/log.js';
import { describe } from '../support/check.js';
import { meanInterval } from './statistics.js';
import { hasFields } from './subject.js';

type Output = OutputResult<unknown>;

/** What {@link exceedanceCurve} returns: the chance that an output is beyond each of a series of values. */
export interface ExceedanceCurve {
  /**
   * Which side of each threshold is counted. It is `'below'` if only the lower tail is long, as a profit's
   * may be.
   */
  side: 'above' | 'below';
  /** The points of the curve, by rising `threshold`. */
  points: {
    /** A value of the output. */
    threshold: number;
    /** The fraction of the samples that are strictly beyond it. */
    share: number;
    /** The lower end of the confidence interval of `share`. */
    low: number;
    /** The upper end of that interval. */
    high: number;
  }[];
  /** The confidence level of the intervals, which is the run's. */
  confidence: number;
  /** Whether the tail is so long that the shares need a log scale. None of them is then 0. */
  logShares: boolean;
  /** Whether the thresholds are evenly spaced on a log scale. */
  logThresholds: boolean;
}

/** A step of a discrete output is then a few pixels wide. */
const STEPS = 120;
/** Each point is a pass over the kept samples, so a large run gets fewer. */
const [MANY_SAMPLES, FEWER_STEPS] = [5e6, 40];
/** The curve ends where this many samples lie beyond, since further out it is noise. */
const LEAST_BEYOND = 10;
/** What is left off an end that is not a long tail. */
const SHORT_TAIL = 0.002;
/** A tail that reaches this many medians would squeeze half the samples against the axis. */
const WIDE_RATIO = 30;

/** Where a log scale of values would start, if they need one. Zeros, such as years without a loss, lie off it. */
function logStart(output: Output, low: number, high: number): number | undefined {
  if (low < 0) return undefined;
  const positive = output.probabilityAbove(0);
  const [start, median] = [0.99, 0.5].map((share) => output.percentile(100 - 100 * share * positive));
  return start > 0 && high > WIDE_RATIO * median ? start : undefined;
}

function evenlySpaced(from: number, to: number, steps: number): number[] {
  // In this form, no difference overflows.
  return Array.from({ length: steps + 1 }, (_, i) => from * (1 - i / steps) + to * (i / steps));
}

/**
 * Returns the numbers of the exceedance curve that a report draws for a result or one of its outputs, so
 * that you can draw it yourself. It returns undefined if the output is text or constant, has fewer than 20
 * numbers, or has a NaN among them.
 *
 * @example
 * ```js
 * import { defineSimulation } from 'ulam';
 * import { exceedanceCurve } from 'ulam/report';
 *
 * const loss = defineSimulation({ sample: (rng) => rng.lognormal(0, 1) });
 * const { points } = exceedanceCurve(await loss.run(10_000, { seed: 1 }));
 * console.log(points.at(-1));
 * ```
 */
export function exceedanceCurve(output: Output): ExceedanceCurve | undefined {
  if (!hasFields(output, 'probabilityAboveInterval', 'categories'))
    throw new TypeError(`output must be a result or one of its outputs; got ${describe(output)}.`);
  if (output.categories.length > 0) return undefined;
  const { counts, edges, below, above } = output.histogram({ bins: 1 });
  if (counts[0] < 2 * LEAST_BEYOND || !(output.percentile(0) < output.percentile(100))) return undefined;
  const valueAt = (share: number): number =>
    Math.max(edges[0], Math.min(edges[1], output.percentile(100 * share)));
  const far = Math.min(SHORT_TAIL, Math.max(LEAST_BEYOND / (counts[0] + below + above), output.rankError));
  const [farLow, low, p5, p95, high, farHigh] = [far, SHORT_TAIL, 0.05, 0.95, 1 - SHORT_TAIL, 1 - far].map(
    valueAt,
  );
  // A tail is long if its last 5% would take up more than half of the axis.
  const [isUpperLong, isLowerLong] = [farHigh - p95 > p95 - low, p5 - farLow > high - p5];
  const side = isLowerLong && !isUpperLong ? 'below' : 'above';
  const [from, to] = [side === 'below' ? farLow : low, isUpperLong ? farHigh : high];
  if (!(from < to)) return undefined;

  const steps = output.results.length > MANY_SAMPLES ? FEWER_STEPS : STEPS;
  const start = isUpperLong ? logStart(output, from, to) : undefined;
  const thresholds =
    start === undefined
      ? evenlySpaced(from, to, steps)
      : evenlySpaced(log(start), log(to), steps).map((each) => Math.min(to, exp(each)));
  const confidence = meanInterval(output)?.confidence ?? 0.95;
  const logShares = isUpperLong || isLowerLong;
  const points = [...new Set(thresholds)]
    .sort((a, b) => a - b)
    .map((threshold) => {
      const { value, low, high } =
        side === 'above'
          ? output.probabilityAboveInterval(threshold, confidence)
          : output.probabilityBelowInterval(threshold, confidence);
      return { threshold, share: value, low, high };
    })
    .filter(({ share }) => share > 0 || !logShares);
  if (points.length < 2) return undefined;
  return { side, points, confidence, logShares, logThresholds: start !== undefined };
}
