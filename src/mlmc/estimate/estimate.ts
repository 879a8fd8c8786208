// From each level's moments to the estimate of one number, with its diagnostics.
import { unitOf } from '../../stats/moments.js';
import type { Estimate, LevelSummary } from '../summary.js';
import type { Spread, Tally } from './tally.js';
import { type Rung, costTrend, estimateBias, meanTrend, varianceTrend } from './trends.js';

export interface TalliedLevel {
  step: number;
  cost: number;
  /** How many samples were paid for, failed ones included. */
  tried: number;
  tally: Tally;
}

/** Beyond this, or below its inverse, squares may leave the range of doubles. */
const EXTREME = 1e130;

/** The power of two in which a column is measured. It is 1 for all but extreme values. */
function scaleOf(levels: readonly TalliedLevel[], column: number): number {
  const max = Math.max(0, ...levels.map(({ tally }) => tally.reach(column)));
  return max > EXTREME || max < 1 / EXTREME ? unitOf({ min: 0, max }) : 1;
}

export function rungsOf(levels: readonly TalliedLevel[], column: number, scale = 1): Rung[] {
  return levels.map(({ step, cost, tally }) => ({
    step,
    cost,
    n: tally.n,
    ...tally.difference(column, scale),
  }));
}

/** A level's coarse values and the last level's fine ones must have one mean. The errors add, so this errs towards passing. */
function telescoping(rung: Rung, fine: Spread, last: Rung, lastFine: Spread): number {
  const gap = Math.abs(fine.mean - rung.mean - lastFine.mean);
  const variance = Math.max(fine.variance, lastFine.variance);
  const errors =
    Math.sqrt(rung.variance / rung.n) + Math.sqrt(variance / rung.n) + Math.sqrt(variance / last.n);
  return gap <= 1e-12 * Math.abs(fine.mean) ? 0 : gap / (3 * errors);
}

/** Levels at the end that have no samples yet are listed, but left out of the sums. */
export function estimateOf(
  name: string,
  all: readonly TalliedLevel[],
  column: number,
  alpha?: number,
): Estimate {
  const scale = scaleOf(all, column);
  const squared = (value: number): number => value * scale * scale;
  const allRungs = rungsOf(all, column, scale);
  const fines = all.map(({ tally }) => tally.fine(column, scale));
  const rungs = allRungs.slice(0, Math.max(1, allRungs.findLastIndex(({ n }) => n > 0) + 1));
  const sum = (term: (rung: Rung, index: number) => number): number =>
    rungs.reduce((total, rung, i) => total + term(rung, i), 0);
  const trend = varianceTrend(rungs);
  const levels = allRungs.map((rung, index): LevelSummary => {
    const { step, n, mean, variance, kurtosis, cost } = rung;
    return {
      ...{ index, step, n, mean: mean * scale, variance: squared(variance), kurtosis },
      fittedVariance: index > 0 ? squared(trend.at(step)) : NaN,
      fineMean: fines[index].mean * scale,
      fineVariance: squared(fines[index].variance),
      telescoping: index > 0 ? telescoping(rung, fines[index], allRungs[index - 1], fines[index - 1]) : NaN,
      cost,
    };
  });
  const variance = sum((rung) => rung.variance / rung.n);
  const bias = estimateBias(rungs, alpha);
  const finest = rungs.length - 1;
  return {
    name,
    mean: sum(({ mean }) => mean) * scale,
    variance: squared(variance),
    stdError: Math.sqrt(variance) * scale,
    bias: bias * scale,
    rmse: Math.sqrt(variance + bias * bias) * scale,
    levels,
    rates: { alpha: meanTrend(rungs).slope, beta: trend.slope, gamma: -costTrend(rungs).slope },
    saving:
      ((fines[finest].variance / variance) * rungs[finest].cost) / sum(({ cost }, i) => cost * all[i].tried),
  };
}
