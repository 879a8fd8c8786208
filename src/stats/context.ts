import { type Seed, type SeedRecord, resolveSeed } from '../random/seed.js';
import { checkChoice, checkKeys, checkNumber, describe, isList } from '../support/check.js';
import { CI_METHODS, type CiMethod, checkConfidence } from './critical-values.js';
import type { NanPolicy } from './dataset.js';

export interface BootstrapOptions {
  /** Default `'percentile'`. */
  method?: 'percentile' | 'bca';
  /** From 100 to 1e7; default 10,000. */
  resamples?: number;
}

export interface StatsContext {
  /** Strictly between 0 and 1; default 0.95. */
  confidence?: number;
  ciMethod?: CiMethod;
  /** From 0 to 100; default 5, 25, 50, 75, 95. */
  percentiles?: readonly number[];
  /** Off by default. */
  bootstrap?: boolean | BootstrapOptions;
  /** Seeds the bootstrap; default 0. */
  seed?: Seed;
  /** Default `'propagate'`. */
  nanPolicy?: NanPolicy;
  /** The standard deviation divides by n - ddof; default 1. */
  ddof?: number;
  /** The effective sample size, for correlated data: from 1 to n. */
  ess?: number;
  /** The true value, for bias and mean squared error. */
  target?: number;
  /** A tolerated error, for the required n and the Markov bound. */
  eps?: number;
}

/** A context after checking, with its defaults filled in. */
export interface ResolvedStatsContext extends Pick<StatsContext, 'ess' | 'target' | 'eps'> {
  confidence: number;
  ciMethod: CiMethod;
  percentiles: readonly number[];
  bootstrap: Required<BootstrapOptions> | undefined;
  seed: SeedRecord;
  nanPolicy: NanPolicy;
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
