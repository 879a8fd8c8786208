// What a quantity needs for its moments in a basis.
import { createColumns } from '../../support/layout.js';
import type { Domain } from '../bases/axis.js';
import type { Basis } from '../bases/basis.js';
import type { CovarianceLevel } from '../estimate/covariance.js';
import { type View, pairsOf, tallyLevels } from './view.js';

/**
 * What `quantity.moments` returns: the estimated means of a basis's functions. A sample outside the basis's
 * domain counts as 0 in every function.
 */
export interface MultilevelMoments {
  /** The basis whose functions were averaged. */
  basis: Basis;
  /** The estimated mean of each function. */
  mean: number[];
  /** The variance of each estimate: its standard error squared. */
  variance: number[];
  /** The covariance matrix of the estimates. */
  covariance: number[][];
  /** The estimated probability that the domain leaves out. */
  outside: number;
}

/** Enough to place a domain, from each level. */
const DOMAIN_SAMPLES = 100_000;
/** A covariance takes the square of this in memory, and in time for each sample. */
const MAX_COVARIANCE_SIZE = 1000;

export function basisColumns(basis: Basis, values: Float64Array): Float64Array[] {
  const columns = createColumns(basis.size, values.length);
  const row = new Float64Array(basis.size);
  for (let i = 0; i < values.length; i++) {
    if (basis.contains(values[i])) basis.evaluate(values[i], row);
    else row.fill(Number.isNaN(values[i]) ? NaN : 0);
    for (let k = 0; k < row.length; k++) columns[k][i] = row[k];
  }
  return columns;
}

export function covarianceLevels(view: View): CovarianceLevel[] {
  if (view.size > MAX_COVARIANCE_SIZE)
    throw new RangeError(`A covariance may have at most ${MAX_COVARIANCE_SIZE} rows; got ${view.size}.`);
  const levels = tallyLevels(view).map(({ tally }, level) => ({
    n: tally.n,
    means: Array.from({ length: view.size }, (_, k) => tally.difference(k).mean),
    pairs: pairsOf(view, level),
  }));
  return levels.slice(0, levels.findLastIndex(({ n }) => n > 0) + 1);
}

export function domainOf(view: View, tail: number): Domain {
  const { transform, condition, source } = view;
  const limits = source.levels.map((_, level) => Math.min(DOMAIN_SAMPLES, view.limits?.[level] ?? Infinity));
  const marked: View = {
    ...view,
    limits,
    transform: (stored) => [...transform(stored), ...(condition?.(stored) ?? [])],
  };
  let [low, high] = [Infinity, -Infinity];
  source.levels.forEach((_, level) => {
    const kept = [...pairsOf(marked, level)].flatMap(({ fine: [values, marks] }) => [
      ...values.filter((x, i) => Number.isFinite(x) && marks?.[i] !== 0),
    ]);
    const sorted = Float64Array.from(kept).sort();
    const skipped = Math.floor(tail * sorted.length);
    low = Math.min(low, sorted[skipped] ?? low);
    high = Math.max(high, sorted[sorted.length - 1 - skipped] ?? high);
  });
  if (low < high) return [low, high];
  throw new RangeError('A domain needs samples that differ.');
}
