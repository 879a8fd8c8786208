// How means, variances and costs change with the step: lines through their logarithms, from level 1 on.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { pow } from '../../math/power.js';
import type { Spread } from './tally.js';

export interface Rung extends Spread {
  step: number;
  n: number;
  cost: number;
}

export interface Trend {
  /** NaN with fewer than two points. */
  slope: number;
  /** From sampling noise alone. */
  slopeError: number;
  /** NaN with none. */
  at(step: number): number;
}

/** How far a logarithm strays from the line however many samples there are, since coarse levels are not yet asymptotic. */
const MISFIT = 0.15;
/** A fitted order is trusted only in this range. Too high a one would hide bias. */
const [MIN_ALPHA, MAX_ALPHA] = [0.5, 2];
/** In standard errors, how far below its estimate the order is taken. */
const DOUBT = 2;
/** The last few levels each give the bias, in case the very last is near 0 by chance. */
const BIAS_LEVELS = 3;

/** `noise` is the variance of a value's logarithm. Through a single point, `at` goes as the step. */
function fit(rungs: Rung[], value: (rung: Rung) => number, noise: (rung: Rung) => number): Trend {
  const points = rungs
    .slice(1)
    .map((rung) => ({
      x: log(rung.step),
      y: log(value(rung)),
      noise: noise(rung),
      weight: 1 / (noise(rung) + MISFIT * MISFIT),
    }))
    .filter(({ x, y, noise, weight }) => Number.isFinite(x + y + noise + weight));
  const sum = (term: (point: (typeof points)[number]) => number): number =>
    points.reduce((total, point) => total + point.weight * term(point), 0);
  const [meanX, meanY] = [sum(({ x }) => x), sum(({ y }) => y)].map((total) => total / sum(() => 1));
  const spread = sum(({ x }) => (x - meanX) * (x - meanX));
  const slope = points.length < 2 ? NaN : sum(({ x, y }) => (x - meanX) * (y - meanY)) / spread;
  return {
    slope,
    slopeError: Math.sqrt(sum(({ x, noise, weight }) => weight * noise * (x - meanX) * (x - meanX))) / spread,
    at: (step) => exp(meanY + (points.length < 2 ? 1 : slope) * (log(step) - meanX)),
  };
}

/** Few samples understate the kurtosis, so it counts as at least a normal's. */
function varianceNoise({ kurtosis, n }: Rung): number {
  return (Math.max(3, kurtosis || 0) - 1) / n;
}

export function meanTrend(rungs: Rung[]): Trend {
  return fit(
    rungs,
    ({ mean }) => Math.abs(mean),
    ({ mean, variance, n }) => variance / n / (mean * mean),
  );
}

export function varianceTrend(rungs: Rung[]): Trend {
  return fit(rungs, ({ variance }) => variance, varianceNoise);
}

export function costTrend(rungs: Rung[]): Trend {
  return fit(
    rungs,
    ({ cost }) => cost,
    () => 0,
  );
}

/** The variances to allocate by. A thin level leans on the trend, but is never put below its own estimate. */
export function cautiousVariances(rungs: Rung[]): number[] {
  const trend = varianceTrend(rungs);
  return rungs.map((rung, index) => {
    const fitted = trend.at(rung.step);
    if (index === 0 || !(fitted > rung.variance)) return rung.variance;
    const trust = varianceNoise(rung) / (varianceNoise(rung) + MISFIT * MISFIT);
    if (rung.variance > 0) return rung.variance * pow(fitted / rung.variance, trust);
    // No sample has differed yet. That is likely if a difference is rare, but not once there are many.
    const rarest = Math.max(...rungs.map(({ kurtosis }) => kurtosis || 0));
    return fitted * Math.min(1, (10 * rarest) / rung.n);
  });
}

/** If the bias is c h^α, a level's mean is c times the fall in h^α. That gives c (after Giles, 2015). */
export function estimateBias(rungs: Rung[], knownAlpha?: number): number {
  if (rungs.length < 2) return NaN;
  const { slope, slopeError } = meanTrend(rungs);
  // Noisy means may seem to fall fast by chance, which would end the run a level or two early.
  const alpha = knownAlpha ?? Math.min(MAX_ALPHA, Math.max(MIN_ALPHA, slope - DOUBT * slopeError || 0));
  const shrunk = rungs.map(({ step }) => pow(step / rungs[rungs.length - 1].step, alpha));
  const biases = rungs.slice(1).map(({ mean }, i) => Math.abs(mean) / (shrunk[i] - shrunk[i + 1]));
  return Math.max(...biases.slice(-BIAS_LEVELS));
}
