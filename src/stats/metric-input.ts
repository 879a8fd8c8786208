// What a metric is given, and the figures that most of them start from.
import type { OutputSamples } from '../support/columns.js';
import type { ResolvedStatsContext } from './context.js';
import type { Dataset } from './dataset.js';
import { type Design, type Estimate, leastWorth } from './estimator.js';

/**
 * What a metric of your own throws if it is undefined for the data. The engine lists it under `skipped`,
 * with the message as the reason.
 */
export class SkipMetric extends Error {
  override readonly name = 'SkipMetric';
}

/** What variance reduction changes. */
export interface Reduction {
  design: Design;
  estimate: Estimate;
  /** The control's samples, unless they were streamed. */
  controls: Float64Array | undefined;
}

export interface MetricInput {
  reduction?: Reduction;
  data: Dataset;
  /** The samples that `data` leaves out, if any, and where they were, unless the run streamed. */
  nulls?: { count: number; among: OutputSamples | undefined };
  context: ResolvedStatsContext;
  /** Which of a run's output columns this is; each has its own bootstrap stream. */
  column: number;
  /** The true mean, if the model declares it. */
  exactMean?: number;
  /** True if the output is known to be a yes or no, and false if it is known to be an amount. */
  isEvent?: boolean;
}

export const NEEDS_VALUES = 'needs the samples, which keepResults: false does not keep';

export function need(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new SkipMetric(reason);
}

export function needSize(data: Dataset, least: number): void {
  need(data.size >= least, `needs at least ${least} ${least === 1 ? 'value' : 'values'}`);
}

/** All that a question about the distribution needs. Plain numbers have only `data`. */
export type Origin = Pick<MetricInput, 'data'> & Partial<MetricInput>;

export function effectiveSize({ data, context }: Origin): number {
  return Math.min(context?.ess ?? Infinity, data.size);
}

/** The worst-case effective sample size, which holds for any statistic. */
export function safeSize(origin: Origin): number {
  return effectiveSize(origin) * leastWorth(origin.reduction?.design.sampling);
}

export function estimatedMean({ data, reduction }: MetricInput): number {
  return reduction && data.isFinite ? reduction.estimate.mean : data.mean;
}

export function standardDeviation(input: MetricInput): number {
  needSize(input.data, Math.max(2, input.context.ddof + 1));
  return input.data.std(input.context.ddof);
}

export function standardError(input: MetricInput): number {
  const { data, reduction } = input;
  if (reduction) {
    need(reduction.estimate.df >= 1, 'needs more samples, to have enough independent units');
    return data.isFinite ? reduction.estimate.stdError : NaN;
  }
  const std = standardDeviation(input);
  need(effectiveSize(input) >= 2, 'needs an ess of at least 2');
  return std / Math.sqrt(effectiveSize(input));
}
