import { type Seed, type SeedRecord, resolveSeed } from '../random/seed.js';
import { checkChoice, checkKeys, checkNumber, describe, isList } from '../support/check.js';
import { CI_METHODS, type CiMethod, checkConfidence } from './critical-values.js';
import type { NanPolicy } from './dataset.js';

/** The option `bootstrap`: how to resample the data for `ciMeanBootstrap`. */
export interface BootstrapOptions {
  /** The kind of interval: `'percentile'`, the default, or `'bca'`, which corrects for bias and skew. */
  method?: 'percentile' | 'bca';
  /** How many resamples to draw, from 100 to 1e7. Default 10,000. */
  resamples?: number;
}

/** The settings of {@link StatsEngine.compute}. A run takes them as its own options, or in `statsContext`. */
export interface StatsContext {
  /** The confidence level of the intervals, strictly between 0 and 1. Default 0.95. */
  confidence?: number;
  /** How the confidence interval of the mean is found. Default `'auto'`. */
  ciMethod?: CiMethod;
  /** The percentiles to compute, each from 0 to 100. Default 5, 25, 50, 75 and 95. */
  percentiles?: readonly number[];
  /** Whether to compute the bootstrap interval `ciMeanBootstrap`. Default false. */
  bootstrap?: boolean | BootstrapOptions;
  /** The seed of the bootstrap. Default 0. */
  seed?: Seed;
  /** What to do with NaN and infinities in the data. Default `'propagate'`. */
  nanPolicy?: NanPolicy;
  /** The degrees of freedom to subtract: the standard deviation divides by n - `ddof`. Default 1. */
  ddof?: number;
  /**
   * The effective sample size of correlated data, from 1 to n. The standard error divides by its root.
   * Default n.
   */
  ess?: number;
  /** The true value. Giving it adds the metrics `biasToTarget` and `mseToTarget`. */
  target?: number;
  /**
   * A tolerated error above 0, in the data's units. It adds `chebyshevRequiredN`, and with `target`,
   * `markovErrorProb`.
   */
  eps?: number;
}

/** The second argument of a {@link MetricFunction}: a {@link StatsContext} with its defaults filled in. */
export interface ResolvedStatsContext extends Pick<StatsContext, 'ess' | 'target' | 'eps'> {
  /** The confidence level of the intervals. */
  confidence: number;
  /** How the confidence interval of the mean is found. */
  ciMethod: CiMethod;
  /** The percentiles to compute, sorted and without repeats. */
  percentiles: readonly number[];
  /** The settings of the bootstrap, or undefined if it is off. */
  bootstrap: Required<BootstrapOptions> | undefined;
  /** The seed of the bootstrap. In a run, it is the run's seed. */
  seed: SeedRecord;
  /** What was done with NaN and infinities in the data. */
  nanPolicy: NanPolicy;
  /** The standard deviation divides by n - `ddof`. */
  ddof: number;
}

export const DEFAULT_PERCENTILES: readonly number[] = [5, 25, 50, 75, 95];

/** The fields that a run takes in `statsContext`; the others are options of the run itself. */
export const DATA_FIELDS = ['target', 'eps', 'nanPolicy', 'ddof', 'ess'] as const;
const FIELDS = ['confidence', 'ciMethod', 'percentiles', 'bootstrap', 'seed', ...DATA_FIELDS];

/** Sorted, without repeats. */
export function checkPercentiles(percentiles: unknown): number[] {
  if (!isList(percentiles)) {
    throw new TypeError(
      `percentiles must be an array of numbers from 0 to 100; got ${describe(percentiles)}.`,
    );
  }
  const checked = Array.from(percentiles, (p, i) =>
    checkNumber(`percentiles[${i}]`, p, { min: 0, max: 100 }),
  );
  return [...new Set(checked)].sort((a, b) => a - b);
}

function resolveBootstrap(bootstrap: StatsContext['bootstrap']): ResolvedStatsContext['bootstrap'] {
  if (bootstrap === undefined || bootstrap === false) return undefined;
  const options = bootstrap === true ? {} : bootstrap;
  checkKeys('bootstrap', options, ['method', 'resamples']);
  const { method = 'percentile', resamples = 10_000 } = options;
  return {
    method: checkChoice('bootstrap.method', method, ['percentile', 'bca']),
    resamples: checkNumber('bootstrap.resamples', resamples, { integer: true, min: 100, max: 1e7 }),
  };
}

export function resolveContext(context: StatsContext, n: number): ResolvedStatsContext {
  checkKeys('the stats context', context, FIELDS, 'field');
  const { confidence = 0.95, ciMethod = 'auto', percentiles = DEFAULT_PERCENTILES } = context;
  const { seed = 0, nanPolicy = 'propagate', ddof = 1, ess, target, eps } = context;
  return {
    confidence: checkConfidence(confidence),
    ciMethod: checkChoice('ciMethod', ciMethod, CI_METHODS),
    percentiles: checkPercentiles(percentiles),
    bootstrap: resolveBootstrap(context.bootstrap),
    seed: resolveSeed(seed),
    nanPolicy: checkChoice('nanPolicy', nanPolicy, ['propagate', 'omit', 'raise']),
    ddof: checkNumber('ddof', ddof, { integer: true, min: 0 }),
    ess: ess === undefined ? ess : checkNumber('ess', ess, { min: 1, max: n }),
    target: target === undefined ? target : checkNumber('target', target),
    eps: eps === undefined ? eps : checkNumber('eps', eps, { above: 0 }),
  };
}
