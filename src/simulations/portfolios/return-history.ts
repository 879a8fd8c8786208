// @portable
// The circular block bootstrap: a path joins stretches of the history, and each may start anywhere in it.
import type { Rng } from '../../random/rng.js';

/**
 * Past returns, which a portfolio resamples in blocks. A block that passes the last return goes on from the first, so
 * every period is equally likely. A run throws for an unknown field or a value out of range.
 */
export interface ReturnHistory {
  /**
   * At least two simple returns, oldest first, as shares above -1: 0.02 is 2%. They are before inflation is taken off.
   * For several assets, give a row for each period, with a return for each asset. A row is resampled whole.
   */
  returns: ArrayLike<number> | readonly ArrayLike<number>[];
  /** How many returns make a year, such as 12 for monthly ones; above 0. The portfolio takes one step for each. */
  perYear: number;
  /**
   * Returns in a block, from 1 to all of them. 1 draws each period on its own. Default: a year of returns, or a tenth
   * of the history if that is less.
   */
  blockLength?: number;
  /** For several assets, each one's share of the portfolio. They add up to 1. Default: the weights of `assets`. */
  weights?: readonly number[];
}

/** With k blocks in the history, the bootstrap loses about 1/k of a block's variance. */
export const FEW_BLOCKS = 10;

export function blockLengthOf({ returns, perYear, blockLength }: ReturnHistory): number {
  return blockLength ?? Math.max(1, Math.min(Math.round(perYear), Math.floor(returns.length / FEW_BLOCKS)));
}

/** The period of the history that this step takes, given that of the step before. */
export function nextPeriod(rng: Rng, history: ReturnHistory, step: number, period: number): number {
  const { length } = history.returns;
  if (step % blockLengthOf(history) === 0) return rng.integer(0, length);
  return period + 1 < length ? period + 1 : 0;
}

export function returnIn({ returns }: ReturnHistory, period: number, asset: number): number {
  const row = returns[period];
  return typeof row === 'number' ? row : row[asset];
}
