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

/** Questions about the spread of a sample. Every result can answer them. */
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

  histogram(options?: HistogramOptions): Histogram {
    return histogramOf(this.#data, options);
  }

  /** Any percentile from 0 to 100, whether or not the run asked for it. */
  percentile(percent: number): number {
    return finish(this.#data.percentiles([checkPercent(percent)]))[0];
  }

  /** An interval that holds the true percentile with at least this confidence. */
  percentileInterval(percent: number, confidence = 0.95): Interval<'order-statistics'> {
    return finish(
      percentileIntervals(this.origin(), [checkPercent(percent)], checkConfidence(confidence)),
    )[0];
  }

  /** The share of outcomes strictly below `threshold`. */
  probabilityBelow(threshold: number): number {
    return probabilityOf(this.#data, 'below', threshold);
  }

  /** The share of outcomes strictly above `threshold`. */
  probabilityAbove(threshold: number): number {
    return probabilityOf(this.#data, 'above', threshold);
  }

  /** The loss that is exceeded with probability 1 - confidence. A loss is positive. */
  valueAtRisk(options?: RiskOptions): number {
    return valueAtRiskOf(this.#data, options);
  }

  /** The mean loss over the worst 1 - confidence of outcomes. A loss is positive. */
  expectedShortfall(options?: RiskOptions): number {
    return expectedShortfallOf(this.#data, options);
  }

  /** `probabilityBelow` with its interval, which holds however few outcomes lie there. */
  probabilityBelowInterval(threshold: number, confidence = 0.95): EstimateInterval<'clopper-pearson'> {
    return probabilityIntervalOf(this.origin(), 'below', threshold, confidence);
  }

  /** `probabilityAbove` with its interval. */
  probabilityAboveInterval(threshold: number, confidence = 0.95): EstimateInterval<'clopper-pearson'> {
    return probabilityIntervalOf(this.origin(), 'above', threshold, confidence);
  }

  /** `valueAtRisk` with its interval. `options.confidence` sets the tail, and `confidence` the interval. */
  valueAtRiskInterval(options?: RiskOptions, confidence = 0.95): EstimateInterval<'order-statistics'> {
    return valueAtRiskIntervalOf(this.origin(), options, confidence);
  }

  /** `expectedShortfall` with its interval. `options.confidence` sets the tail, and `confidence` the interval. */
  expectedShortfallInterval(options?: RiskOptions, confidence = 0.95): EstimateInterval<'hall'> {
    return expectedShortfallIntervalOf(this.origin(), options, confidence);
  }
}

// The same questions for any numbers.

function distributionOf(data: ArrayLike<number>): Distribution {
  return new Distribution(finish(Dataset.of(toFloat64Array(data), 'propagate')));
}

export function histogram(data: ArrayLike<number>, options?: HistogramOptions): Histogram {
  return distributionOf(data).histogram(options);
}

export function percentileInterval(
  data: ArrayLike<number>,
  percent: number,
  confidence?: number,
): Interval<'order-statistics'> {
  return distributionOf(data).percentileInterval(percent, confidence);
}

export function probabilityBelow(data: ArrayLike<number>, threshold: number): number {
  return distributionOf(data).probabilityBelow(threshold);
}

export function probabilityAbove(data: ArrayLike<number>, threshold: number): number {
  return distributionOf(data).probabilityAbove(threshold);
}

export function valueAtRisk(data: ArrayLike<number>, options?: RiskOptions): number {
  return distributionOf(data).valueAtRisk(options);
}

export function expectedShortfall(data: ArrayLike<number>, options?: RiskOptions): number {
  return distributionOf(data).expectedShortfall(options);
}

/** The share of the numbers strictly below `threshold`, with its interval. */
export function probabilityBelowInterval(
  data: ArrayLike<number>,
  threshold: number,
  confidence?: number,
): EstimateInterval<'clopper-pearson'> {
  return distributionOf(data).probabilityBelowInterval(threshold, confidence);
}

/** The share of the numbers strictly above `threshold`, with its interval. */
export function probabilityAboveInterval(
  data: ArrayLike<number>,
  threshold: number,
  confidence?: number,
): EstimateInterval<'clopper-pearson'> {
  return distributionOf(data).probabilityAboveInterval(threshold, confidence);
}

/** The value at risk of independent outcomes, with its interval. */
export function valueAtRiskInterval(
  data: ArrayLike<number>,
  options?: RiskOptions,
  confidence?: number,
): EstimateInterval<'order-statistics'> {
  return distributionOf(data).valueAtRiskInterval(options, confidence);
}

/** The expected shortfall of independent outcomes, with its interval. */
export function expectedShortfallInterval(
  data: ArrayLike<number>,
  options?: RiskOptions,
  confidence?: number,
): EstimateInterval<'hall'> {
  return distributionOf(data).expectedShortfallInterval(options, confidence);
}
