// A figure with its error, and how to read one from an output.
import type { OutputResult } from '../core/result/output-result.js';
import { percentOf } from '../distributions/matching.js';
import { zCrit } from '../stats/critical-values.js';
import { meanInterval } from '../stats/mean-interval.js';
import { type MetricInput, estimatedMean } from '../stats/metric-input.js';
import { checkNumber, describe, isRecord } from '../support/check.js';
import { digitsFor, formatNumber } from '../support/text.js';

/** An estimated number, with its standard error and confidence interval. */
export interface Estimate {
  /** The estimate. */
  value: number;
  /** The standard error of `value`. */
  stdError: number;
  /** The lower end of the confidence interval, at the option `confidence` (default 0.95). */
  low: number;
  /** The upper end of that interval. */
  high: number;
}

/**
 * Which figure of an output {@link sweep} or {@link solve} works on: its mean, a percentile such as `'p5'`,
 * or its chance of being below or above a value. A function gives any other, as in
 * `(output) => output.expectedShortfallInterval()`. If it returns a bare number, there is no error bar.
 */
export type Statistic =
  | 'mean'
  | 'median'
  | `p${number}`
  | {
      /** Asks for this percentile, strictly between 0 and 100. */
      percentile: number;
    }
  | {
      /** Asks for the chance that the output is strictly below this value. */
      below: number;
    }
  | {
      /** Asks for the chance that the output is strictly above this value. */
      above: number;
    }
  | ((output: OutputResult) => number | Omit<Estimate, 'stdError'>);

export interface StatisticReader {
  /** As in "the mean of profit". */
  phrase(output: string): string;
  /** False if a doubt about the mean's error bar does not touch it. */
  restsOnMean: boolean;
  isChance?: boolean;
  read(output: OutputResult, confidence: number): Estimate;
}

export function estimateOfMean(input: MetricInput): Estimate {
  const value = estimatedMean(input);
  if (!input.data.isFinite || input.data.size < 2) return { value, stdError: NaN, low: NaN, high: NaN };
  const { se, low, high } = meanInterval(input);
  return { value, stdError: se, low, high };
}

export function around(value: number, stdError: number, crit: number): Estimate {
  return { value, stdError, low: value - crit * stdError, high: value + crit * stdError };
}

/** The standard error is that of a normal estimate with an interval as wide. */
export function fromInterval({ value, low, high }: Omit<Estimate, 'stdError'>, confidence: number): Estimate {
  return { value, stdError: (high - low) / (2 * zCrit(confidence)), low, high };
}

function customReader(statistic: (output: OutputResult) => unknown): StatisticReader {
  return {
    phrase: (output) => `the statistic of ${output}`,
    restsOnMean: true,
    read(output, confidence) {
      const found = statistic(output);
      const given = Object(
        typeof found === 'number' ? { value: found, low: NaN, high: NaN } : found,
      ) as Estimate;
      if ([given.value, given.low, given.high].every((each) => typeof each === 'number'))
        return fromInterval(given, confidence);
      throw new TypeError(`statistic must return a number, or { value, low, high }; got ${describe(found)}.`);
    },
  };
}

export function readerOf(statistic: Statistic = 'mean'): StatisticReader {
  if (typeof statistic === 'function') return customReader(statistic);
  if (statistic === 'mean')
    return {
      phrase: (output) => `the mean of ${output}`,
      restsOnMean: true,
      read: (output) => estimateOfMean(output.origin()),
    };
  const [[key, given] = [], more] = isRecord(statistic) ? Object.entries(statistic) : [];
  if ((key === 'below' || key === 'above') && !more) {
    const limit = checkNumber(`statistic.${key}`, given);
    const method = key === 'below' ? 'probabilityBelowInterval' : 'probabilityAboveInterval';
    return {
      phrase: (output) => `the chance that ${output} is ${key} ${formatNumber(limit)}`,
      restsOnMean: false,
      isChance: true,
      read: (output, confidence) => fromInterval(output[method](limit, confidence), confidence),
    };
  }
  const wanted =
    typeof statistic === 'string' ? percentOf(statistic) : key === 'percentile' && !more ? given : undefined;
  if (wanted === undefined)
    throw new TypeError(
      `statistic must be "mean", "median", a percentile such as "p5", { below }, { above } or a function; got ${describe(statistic)}.`,
    );
  const percent = checkNumber("The statistic's percentile", wanted, { above: 0, below: 100 });
  return {
    phrase: (output) => `${percent === 50 ? 'the median' : `percentile ${percent}`} of ${output}`,
    restsOnMean: false,
    read: (output, confidence) =>
      fromInterval(
        { ...output.percentileInterval(percent, confidence), value: output.percentile(percent) },
        confidence,
      ),
  };
}

export function estimateHeadings(confidence: number): string[] {
  return ['Std error', `${formatNumber(100 * confidence, 10)}% CI`];
}

/** The value, and the cells under `estimateHeadings`. */
export function estimateCells({ value, stdError, low, high }: Estimate, fewerDigits = 0): string[] {
  const show = (x: number): string => formatNumber(x, digitsFor(value, stdError) - fewerDigits);
  return [show(value), formatNumber(stdError, 3), `${show(low)} to ${show(high)}`];
}
