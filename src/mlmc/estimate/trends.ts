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

interface Trend {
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
/** In standard errors, how much of an estimate may be noise. */
const DOUBT = 2;
/** How far, as a share of itself, the bias that one level implies may be from the next one's. */
const DRIFT = 0.5;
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
  const readings = rungs.slice(1).map(({ mean, variance, n }, i) => {
    const fall = shrunk[i] - shrunk[i + 1];
    return { value: mean / fall, noise: variance / n / (fall * fall) || 0 };
  });
  return Math.max(...filtered(readings).slice(-BIAS_LEVELS));
}

/**
 * The size of each reading, by a Kalman filter: a noisy one leans on those before it. Fine levels have few samples, and
 * their noise would otherwise pass for bias and add level after level. What stands clear of the noise always counts.
 */
function filtered(readings: { value: number; noise: number }[]): number[] {
  let [estimate, uncertainty] = [0, Infinity];
  return readings.map(({ value, noise }) => {
    const before = uncertainty + DRIFT * DRIFT * estimate * estimate;
    const gain = noise === 0 ? 1 : 1 / (1 + noise / before);
    estimate += gain * (value - estimate);
    uncertainty = gain * noise;
    return Math.max(Math.abs(estimate), Math.abs(value) - DOUBT * Math.sqrt(noise));
  });
}
