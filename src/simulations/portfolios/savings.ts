// @portable
// What all portfolios have: a schedule of steps, cash flows, and what can be seen along the way.
import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';

export interface SavingsParams {
  /** Default 10,000. */
  initialValue: number;
  /** Default 10. A part of a step at the end counts too. */
  years: number;
  /** Default 252. */
  stepsPerYear: number;
  /** Paid in evenly, at the end of each step. Negative for withdrawals. Default 0. */
  annualContribution: number;
}

export interface RiskOutput {
  /** At the end; 0 after ruin. */
  wealth: number;
  ruined: boolean;
  /** The greatest fall in wealth from an earlier peak, as a share of that peak. Withdrawals count. */
  maxDrawdown: number;
}

/** Returns the final wealth, and shows `observe` the wealth after each step until ruin. */
type WealthWalk<Params> = (
  rng: Rng,
  params: Params,
  observe: (wealth: number, step: number) => void,
) => number;

/** The whole steps in the horizon, the years left over, and the count of steps with that part. */
export function schedule({ years, stepsPerYear }: SavingsParams): {
  steps: number;
  partYears: number;
  total: number;
} {
  const exact = years * stepsPerYear;
  // A horizon such as 17 / 252 is a whole number of steps, whatever rounding makes of it.
  const steps = Math.floor(exact * (1 + 1e-14));
  const partYears = exact - steps > 1e-14 * exact ? (exact - steps) / stepsPerYear : 0;
  return { steps, partYears, total: steps + (partYears > 0 ? 1 : 0) };
}

/** The most that compounding is taken to magnify rounding by. */
const MAX_GROWTH = 1e4;

/**
 * Wealth at or below this is ruin. It bounds what rounding leaves in an account that withdrawals empty exactly:
 * each step rounds a few times for each asset, and the wealth was never worth more than all the withdrawals.
 */
export function ruinLevel(params: SavingsParams, annualReturn: number, assetCount: number): number {
  const withdrawn = Math.max(0, -params.annualContribution) * params.years;
  const growth = Math.min(MAX_GROWTH, exp(Math.max(0, annualReturn) * params.years));
  return withdrawn * growth * schedule(params).total * (3 + assetCount) * Number.EPSILON;
}

export function riskOf<Params extends SavingsParams>(
  rng: Rng,
  params: Params,
  walk: WealthWalk<Params>,
): RiskOutput {
  let peak = params.initialValue;
  let lowestShare = 1;
  const wealth = walk(rng, params, (now) => {
    if (now > peak) peak = now;
    if (now / peak < lowestShare) lowestShare = now / peak;
  });
  return { wealth, ruined: wealth === 0, maxDrawdown: wealth === 0 ? 1 : 1 - lowestShare };
}

/** How many steps have been taken at the end of each of `intervals` stretches of about equal length. */
export function stepsBy(interval: number, intervals: number, total: number): number {
  return Math.ceil((interval * total) / intervals);
}

/** The wealth today, and at the end of each stretch. */
export function checkpointsOf<Params extends SavingsParams & { intervals: number }>(
  rng: Rng,
  params: Params,
  walk: WealthWalk<Params>,
): Float64Array {
  const { total } = schedule(params);
  const values = new Float64Array(params.intervals + 1);
  values[0] = params.initialValue;
  let next = 1;
  let due = stepsBy(next, params.intervals, total);
  walk(rng, params, (wealth, step) => {
    if (step + 1 < due) return;
    values[next++] = wealth;
    due = stepsBy(next, params.intervals, total);
  });
  return values;
}
