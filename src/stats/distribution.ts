import { checkNumber } from '../support/check.js';
import { finish } from '../support/steps.js';
import { checkConfidence } from './critical-values.js';
import { Dataset, toFloat64Array } from './dataset.js';
import { type Histogram, type HistogramOptions, histogramOf } from './histogram.js';
import type { Origin } from './metric-input.js';
import { type Interval, percentileIntervals } from './percentile-interval.js';
import {
  type EstimateInterval,
  expectedShortfallIntervalOf,
  probabilityIntervalOf,
  valueAtRiskIntervalOf,
} from './risk-intervals.js';
import { type RiskOptions, expectedShortfallOf, probabilityOf, valueAtRiskOf } from './risk.js';

const checkPercent = (percent: number): number => checkNumber('percent', percent, { min: 0, max: 100 });

/** The methods that answer questions about a set of samples. Every result and every output has them. */
export class Distribution {
  readonly #source: Dataset | (() => never);

  /** @internal A function stands for samples that are not numbers, and throws the reason. */
  constructor(source: Dataset | (() => never)) {
    this.#source = source;
  }

  get #data(): Dataset {
    return typeof this.#source === 'function' ? this.#source() : this.#source;
  }

  /** @internal The samples, and how a run made them. */
  origin(): Origin {
    return { data: this.#data };
  }

  /** Counts the samples in bins of equal width, by default 30. */
  histogram(options?: HistogramOptions): Histogram {
    return histogramOf(this.#data, options);
  }

  /**
   * Returns any percentile, whether or not the run asked for it. It interpolates linearly, as NumPy does.
   * Throws `RangeError` unless `percent` is from 0 to 100.
   */
  percentile(percent: number): number {
    return finish(this.#data.percentiles([checkPercent(percent)]))[0];
  }

  /**
   * Returns a confidence interval for the percentile `percent`, from 0 to 100. `confidence` defaults to
   * 0.95. An end is infinite if there are too few samples to bound it.
   */
  percentileInterval(percent: number, confidence = 0.95): Interval<'order-statistics'> {
    return finish(
      percentileIntervals(this.origin(), [checkPercent(percent)], checkConfidence(confidence)),
    )[0];
  }

  /** Returns the fraction of the samples that are strictly below `threshold`. */
  probabilityBelow(threshold: number): number {
    return probabilityOf(this.#data, 'below', threshold);
  }

  /** Returns the fraction of the samples that are strictly above `threshold`. */
  probabilityAbove(threshold: number): number {
    return probabilityOf(this.#data, 'above', threshold);
  }

  /**
   * Returns the value at risk: the loss that is exceeded with probability 1 - `confidence`, by default 5%.
   * A loss is positive, and by default is `baseline` minus the outcome.
   */
  valueAtRisk(options?: RiskOptions): number {
    return valueAtRiskOf(this.#data, options);
  }

  /**
   * Returns the expected shortfall: the mean loss over the worst 1 - `confidence` of the samples, by
   * default 5%. A loss is positive. Throws `RangeError` if the run did not keep its samples.
   */
  expectedShortfall(options?: RiskOptions): number {
    return expectedShortfallOf(this.#data, options);
  }

  /**
   * Returns `probabilityBelow` with a confidence interval, which holds however few samples lie there.
   * `confidence` defaults to 0.95.
   */
  probabilityBelowInterval(threshold: number, confidence = 0.95): EstimateInterval<'clopper-pearson'> {
    return probabilityIntervalOf(this.origin(), 'below', threshold, confidence);
  }

  /**
   * Returns `probabilityAbove` with a confidence interval, which holds however few samples lie there.
   * `confidence` defaults to 0.95.
   */
  probabilityAboveInterval(threshold: number, confidence = 0.95): EstimateInterval<'clopper-pearson'> {
    return probabilityIntervalOf(this.origin(), 'above', threshold, confidence);
  }

  /**
   * Returns `valueAtRisk` with a confidence interval. `options.confidence` sets the tail, and `confidence`
   * the interval. Both default to 0.95.
   */
  valueAtRiskInterval(options?: RiskOptions, confidence = 0.95): EstimateInterval<'order-statistics'> {
    return valueAtRiskIntervalOf(this.origin(), options, confidence);
  }

  /**
   * Returns `expectedShortfall` with a confidence interval. `options.confidence` sets the tail, and
   * `confidence` the interval. Both default to 0.95. Throws `RangeError` if the run did not keep its
   * samples.
   */
  expectedShortfallInterval(options?: RiskOptions, confidence = 0.95): EstimateInterval<'hall'> {
    return expectedShortfallIntervalOf(this.origin(), options, confidence);
  }
}

// The same questions for any numbers.

function distributionOf(data: ArrayLike<number>): Distribution {
  return new Distribution(finish(Dataset.of(toFloat64Array(data), 'propagate')));
}

/**
 * Counts any numbers in bins of equal width, by default 30.
 *
 * @example
 * ```js
 * import { histogram } from 'ulam';
 *
 * const { edges, counts } = histogram([1, 2, 2, 3, 5, 8], { bins: 2, range: [0, 10] });
 * console.log(edges, counts); // [ 0, 5, 10 ] [ 4, 2 ]
 * ```
 */
export function histogram(data: ArrayLike<number>, options?: HistogramOptions): Histogram {
  return distributionOf(data).histogram(options);
}

/**
 * Returns a confidence interval for the percentile `percent`, from 0 to 100, of independent numbers.
 * `confidence` defaults to 0.95. An end is infinite if there are too few numbers to bound it.
 */
export function percentileInterval(
  data: ArrayLike<number>,
  percent: number,
  confidence?: number,
): Interval<'order-statistics'> {
  return distributionOf(data).percentileInterval(percent, confidence);
}

/** Returns the fraction of the numbers that are strictly below `threshold`, or NaN if any is NaN. */
export function probabilityBelow(data: ArrayLike<number>, threshold: number): number {
  return distributionOf(data).probabilityBelow(threshold);
}

/** Returns the fraction of the numbers that are strictly above `threshold`, or NaN if any is NaN. */
export function probabilityAbove(data: ArrayLike<number>, threshold: number): number {
  return distributionOf(data).probabilityAbove(threshold);
}

/**
 * Returns the value at risk of some outcomes: the loss that is exceeded with probability 1 - `confidence`,
 * by default 5%. A loss is positive, and by default is `baseline` minus the outcome.
 *
 * @example
 * ```js
 * import { expectedShortfall, valueAtRisk } from 'ulam';
 *
 * const wealth = [70, 85, 90, 95, 100, 105, 110, 115, 120, 130];
 * const options = { confidence: 0.8, baseline: 100 };
 * console.log(valueAtRisk(wealth, options), expectedShortfall(wealth, options)); // 11 22.5
 * ```
 */
export function valueAtRisk(data: ArrayLike<number>, options?: RiskOptions): number {
  return distributionOf(data).valueAtRisk(options);
}

/**
 * Returns the expected shortfall of some outcomes: the mean loss over the worst 1 - `confidence` of them,
 * by default 5%. A loss is positive, and by default is `baseline` minus the outcome.
 */
export function expectedShortfall(data: ArrayLike<number>, options?: RiskOptions): number {
  return distributionOf(data).expectedShortfall(options);
}

/**
 * Returns {@link probabilityBelow} of independent numbers with a confidence interval. `confidence` defaults
 * to 0.95.
 */
export function probabilityBelowInterval(
  data: ArrayLike<number>,
  threshold: number,
  confidence?: number,
): EstimateInterval<'clopper-pearson'> {
  return distributionOf(data).probabilityBelowInterval(threshold, confidence);
}

/**
 * Returns {@link probabilityAbove} of independent numbers with a confidence interval. `confidence` defaults
 * to 0.95.
 */
export function probabilityAboveInterval(
  data: ArrayLike<number>,
  threshold: number,
  confidence?: number,
): EstimateInterval<'clopper-pearson'> {
  return distributionOf(data).probabilityAboveInterval(threshold, confidence);
}

/**
 * Returns the {@link valueAtRisk} of independent outcomes with a confidence interval. `options.confidence`
 * sets the tail, and `confidence` the interval. Both default to 0.95.
 */
export function valueAtRiskInterval(
  data: ArrayLike<number>,
  options?: RiskOptions,
  confidence?: number,
): EstimateInterval<'order-statistics'> {
  return distributionOf(data).valueAtRiskInterval(options, confidence);
}

/**
 * Returns the {@link expectedShortfall} of independent outcomes with a confidence interval.
 * `options.confidence` sets the tail, and `confidence` the interval. Both default to 0.95.
 */
export function expectedShortfallInterval(
  data: ArrayLike<number>,
  options?: RiskOptions,
  confidence?: number,
): EstimateInterval<'hall'> {
  return distributionOf(data).expectedShortfallInterval(options, confidence);
}
