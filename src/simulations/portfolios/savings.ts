// @portable
// What all portfolios have: a schedule of steps, cash flows, and what can be seen along the way.
import { exp } from '../../math/exp.js';
import type { Rng } from '../../random/rng.js';
import { type CashFlow, paymentCount } from './cash-flows.js';
import type { ReturnHistory } from './return-history.js';

/** What every portfolio takes. A run throws a `RangeError` for a value out of range. */
export interface SavingsParams {
  /** The wealth today; at least 0. Default 10,000. */
  initialValue: number;
  /** The length of the plan; at least 0. A part of a step at the end counts too. Default 10. */
  years: number;
  /** Above 0, with at most 1e9 steps in all. Default 252. */
  stepsPerYear: number;
  /** Today's money a year, paid in evenly at the end of each step. Negative for withdrawals. Default 0. */
  annualContribution: number;
  /** Dated payments, which add to `annualContribution`. Default: none. */
  cashFlows?: readonly CashFlow[];
  /**
   * The yearly rise in prices, between -1 and 1: 0.02 is 2%. A payment after t years is (1 + annualInflation)^t times
   * its amount, unless its flow has `indexed: false`. Default: none.
   */
  annualInflation?: number;
  /** True to give wealth, its bands and its drawdown in today's money. Default false: in the money of their date. */
  inTodaysMoney?: boolean;
  /** The share of wealth that costs take in a year, a little at a time; at least 0 and below 1. Default: none. */
  annualFee?: number;
  /** Returns to resample, in place of `stepsPerYear` and the model's returns, volatilities and correlations. Default: none. */
  returnHistory?: ReturnHistory;
}

/** One path of a portfolio. */
export interface RiskOutput {
  /** At the end; 0 after ruin. */
  wealth: number;
  /** Whether the money ran out. Later income does not undo that. */
  ruined: boolean;
  /** The greatest fall in wealth from an earlier peak, as a share of that peak. Withdrawals count. */
  maxDrawdown: number;
  /** The date of ruin in years, or the plan's `years` if there was none. Only a plan with `cashFlows` has it. */
  yearsLasted?: number;
}

/** Is shown the wealth at a time, and the last step that has ended by then. It returns that wealth. */
export type Observer = (wealth: number, step: number, time: number) => number;

/** Returns the final wealth, and shows `observe` the wealth after each step and payment until ruin. */
type WealthWalk<Params> = (rng: Rng, params: Params, observe: Observer) => number;

export function stepsPerYearOf({ stepsPerYear, returnHistory }: SavingsParams): number {
  return returnHistory ? returnHistory.perYear : stepsPerYear;
}

/** The whole steps in the horizon, the years left over, and the count of steps with that part. */
export function schedule(params: SavingsParams): {
  steps: number;
  partYears: number;
  total: number;
} {
  const stepsPerYear = stepsPerYearOf(params);
  const exact = params.years * stepsPerYear;
  // A horizon such as 17 / 252 is a whole number of steps, whatever rounding makes of it.
  const steps = Math.floor(exact * (1 + 1e-14));
  const partYears = exact - steps > 1e-14 * exact ? (exact - steps) / stepsPerYear : 0;
  return { steps, partYears, total: steps + (partYears > 0 ? 1 : 0) };
}

/** The most that compounding is taken to magnify rounding by. */
const MAX_GROWTH = 1e4;

/**
 * Wealth at or below this is ruin. It bounds what rounding leaves in an account that withdrawals empty exactly:
 * each step or payment rounds a few times for each asset, and the wealth was never worth more than all the withdrawals.
 */
export function ruinLevel(params: SavingsParams, annualReturn: number, assetCount: number): number {
  let withdrawn = Math.max(0, -params.annualContribution) * params.years;
  let roundings = schedule(params).total;
  for (const flow of params.cashFlows ?? []) {
    const count = paymentCount(flow, params.years);
    withdrawn += Math.max(0, -flow.amount) * count;
    roundings += count;
  }
  const growth = Math.min(MAX_GROWTH, exp(Math.max(0, annualReturn) * params.years));
  return withdrawn * growth * roundings * (3 + assetCount) * Number.EPSILON;
}

export function riskOf<Params extends SavingsParams>(
  rng: Rng,
  params: Params,
  walk: WealthWalk<Params>,
): RiskOutput {
  let peak = params.initialValue;
  let lowestShare = 1;
  let yearsLasted = 0;
  const wealth = walk(rng, params, (now, _, time) => {
    if (now > peak) peak = now;
    if (now / peak < lowestShare) lowestShare = now / peak;
    yearsLasted = time;
    return now;
  });
  const risk = { wealth, ruined: wealth === 0, maxDrawdown: wealth === 0 ? 1 : 1 - lowestShare };
  return params.cashFlows?.length ? { ...risk, yearsLasted } : risk;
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
    if (step + 1 < due) return wealth;
    values[next++] = wealth;
    due = stepsBy(next, params.intervals, total);
    return wealth;
  });
  return values;
}
